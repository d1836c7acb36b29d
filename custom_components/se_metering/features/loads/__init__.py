"""Load control: limit, set and boost a home's own loads."""
