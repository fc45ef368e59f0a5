"""The steps of a US earthworks laboratory's week."""
