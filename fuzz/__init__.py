"""Fuzz targets for every parser of the project; docs/toughness.md describes them."""
