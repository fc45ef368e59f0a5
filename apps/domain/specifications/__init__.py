"""What a material must meet, and the verdict on a test."""
