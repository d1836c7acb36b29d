"""Finds and fixes what statistics booked wrongly in the past."""
