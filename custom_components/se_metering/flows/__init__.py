"""The subentry flows of a meter and of a load."""
