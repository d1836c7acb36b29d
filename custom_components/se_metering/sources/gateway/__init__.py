"""What the gateways to a utility's meter have in common."""
