"""Totals of any other integration, read from their states."""
