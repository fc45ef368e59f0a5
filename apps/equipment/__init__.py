"""The equipment register and its calibrations."""
