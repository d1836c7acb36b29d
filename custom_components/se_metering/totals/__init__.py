"""Keeps the statistics of lifetime totals right, and the user informed."""
