"""The dashboard card."""
