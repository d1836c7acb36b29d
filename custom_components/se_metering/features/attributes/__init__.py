"""A sensor for each attribute."""
