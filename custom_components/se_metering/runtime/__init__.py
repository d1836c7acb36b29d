"""The hub, and the contracts between it, a source and a feature."""
