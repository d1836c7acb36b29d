"""Battery meters that keep their readings on a mirror."""
