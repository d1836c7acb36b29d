"""The actions, one family to a file. `base` has what they share."""
