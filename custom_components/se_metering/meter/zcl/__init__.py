"""Asks a Zigbee meter things."""
