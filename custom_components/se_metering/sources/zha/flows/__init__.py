"""Setting up, pairing and adding meters."""
