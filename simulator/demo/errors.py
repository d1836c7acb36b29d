"""What the demo tells its user when it cannot go on."""


class DemoError(Exception):
    """A problem that the user can mend; shown without a traceback."""
