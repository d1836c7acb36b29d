"""Imports a meter's log, and exports its history."""
