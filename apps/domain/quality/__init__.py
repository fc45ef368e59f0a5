"""The statistics of quality control: precision from duplicates, control limits and proficiency scores."""
