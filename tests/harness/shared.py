"""Outside data, which lives beside the checkout and is never committed."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[2].parent / "shared"


def shared(*parts):
    """Return a path under ../shared; skip the test or module if that is absent."""
    if not SHARED.is_dir():
        pytest.skip("../shared is absent", allow_module_level=True)
    return SHARED.joinpath(*parts)
