"""A meter's clock, prices and messages."""
