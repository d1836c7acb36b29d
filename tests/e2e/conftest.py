"""One demo for all the tests that can share it."""

import pytest

from .browser import CHROMIUM, browse
from .running_demo import RunningDemo


@pytest.fixture(autouse=True)
def _loopback_sockets(socket_enabled):
    """These tests talk to processes of their own."""


@pytest.fixture
def enable_event_loop_debug():
    """Debug mode makes Playwright several times slower."""


@pytest.fixture
def open_browser():
    """Return `browse`, if there is a browser."""
    if CHROMIUM is None:
        pytest.skip("Chromium is not on PATH, and CHROMIUM is not set")
    return browse


@pytest.fixture(scope="session")
def demo(tmp_path_factory, pytestconfig):
    """`scripts/demo`, with a recorded meter whose texts are HTML."""
    running = RunningDemo(tmp_path_factory.mktemp("demo"))
    running.radio = pytestconfig.getoption("radio")
    try:
        running.start()
        yield running
    finally:
        running.stop()
