"""Real Home Assistant and ZHA on a virtual stick, in virtual time."""
