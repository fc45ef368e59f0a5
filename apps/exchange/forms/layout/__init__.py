"""Where a form's cells are: learnt from the example's labels, and found again in another file."""
