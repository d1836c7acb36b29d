"""Finds use that a statistic booked and nobody had. Pure arithmetic."""
