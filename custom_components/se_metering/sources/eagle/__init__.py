"""Rainforest Eagle-200 and Eagle 3, by their local API."""
