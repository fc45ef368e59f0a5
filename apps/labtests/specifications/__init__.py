"""What materials must meet: writing specifications, and judging stored tests again."""
