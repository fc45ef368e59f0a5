"""AGS: editions 3 and 4 in, edition 4 out."""
