"""The manual in docs/, served by GeoLab itself so that it needs no internet."""
