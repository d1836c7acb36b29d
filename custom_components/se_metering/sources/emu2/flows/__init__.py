"""The EMU-2's own part of the set-up."""
