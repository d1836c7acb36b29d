"""Makes a total match the number on the meter's dial."""
