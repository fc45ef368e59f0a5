"""Soil mechanics in plain Python. Imports neither Django nor any other app."""
