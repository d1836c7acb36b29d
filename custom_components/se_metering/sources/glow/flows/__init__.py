"""The Glow's own part of the set-up."""
