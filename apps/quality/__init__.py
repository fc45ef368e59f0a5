"""The laboratory's quality control: duplicates, reference soils, proficiency rounds and their charts."""
