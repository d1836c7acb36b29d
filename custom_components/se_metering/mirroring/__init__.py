"""Mirrored meters as Home Assistant shows them: queue, sensors, actions, tunnel."""
