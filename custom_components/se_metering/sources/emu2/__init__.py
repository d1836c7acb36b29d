"""Rainforest EMU-2 and RAVEn, over USB serial."""
