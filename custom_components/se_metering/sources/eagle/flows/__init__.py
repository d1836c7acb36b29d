"""The Eagle's own part of the set-up."""
