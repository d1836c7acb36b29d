import logging

import pytest


@pytest.fixture
def caplog(caplog):
    """The plugin's own turns on debug logging, which would triple these tests' cost."""
    caplog.set_level(logging.WARNING)
    return caplog
