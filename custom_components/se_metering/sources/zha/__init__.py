"""Meters on ZHA's network: the only code that touches ZHA or zigpy."""
