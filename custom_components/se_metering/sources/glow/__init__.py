"""Hildebrand Glow, through Home Assistant's MQTT integration."""
