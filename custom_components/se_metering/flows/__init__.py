"""The parts of the config, subentry and options flows."""
