"""Fuzz targets for every parser of the project; docs/evidence.md describes them."""
