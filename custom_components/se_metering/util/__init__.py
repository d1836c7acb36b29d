"""Tasks, back-off, signals and text. Nothing here knows of meters."""
