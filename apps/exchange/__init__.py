"""Data in and out: AGS, DIGGS, CSV and XLSX."""
