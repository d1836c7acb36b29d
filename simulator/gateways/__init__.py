"""Gateways to a utility's meter, each on a loopback port."""
