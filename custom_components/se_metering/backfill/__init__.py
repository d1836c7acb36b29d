"""A meter's log in Home Assistant: import, long-term statistics and export."""
