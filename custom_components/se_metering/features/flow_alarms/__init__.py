"""Finds a leak or a burst in a water or gas total."""
