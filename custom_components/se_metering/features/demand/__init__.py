"""The demand from whatever a meter has, and its windows."""
