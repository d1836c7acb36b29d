"""How long to wait before trying again."""


def backoff(failures: int, first: float, longest: float, factor: float = 2) -> float:
    """The wait after this many failures in a row, each `factor` times the last."""
    return min(first * factor ** min(max(failures - 1, 0), 20), longest)
