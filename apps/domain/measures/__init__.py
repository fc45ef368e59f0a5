"""Numbers with units: reading, converting, rounding and wording them."""
