"""The actions that send a meter commands."""
