"""What a meter can be asked to do, beyond telling its readings."""
