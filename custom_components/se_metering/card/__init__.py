"""The server side of the dashboard card, whose own code is in `frontend/`."""
