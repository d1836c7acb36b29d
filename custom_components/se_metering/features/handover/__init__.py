"""Our total in the place of another sensor: a takeover, or a replacement."""
