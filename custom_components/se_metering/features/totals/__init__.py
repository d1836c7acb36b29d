"""Keeps the statistics of totals true."""
