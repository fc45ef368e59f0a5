"""Plain formulas on numbers, for use from a notebook as well as by the kinds. No sheet, no findings and no Django."""
