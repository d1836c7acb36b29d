"""Fixtures for all tests; docs/contributing.md describes them."""

import asyncio
from datetime import UTC, datetime
from importlib.metadata import version
import logging
from logging.handlers import BufferingHandler
import random
from unittest.mock import patch

from homeassistant.helpers.entity import Entity
from packaging.version import Version
from probatio import CompilePolicy, set_compile_policy
import pytest

# Before the pytest plugin's own package of that name can take its place.
import custom_components.se_metering  # noqa: F401
from custom_components.se_metering.runtime import entity_sync
from simulator.network import Network
from simulator.node import Node
from simulator.sticks import STICKS

pytest.register_assert_rewrite("tests.harness")

from tests.harness import shared as shared_data  # noqa: E402
from tests.harness.client import BareClient  # noqa: E402
from tests.harness.clock import Clock  # noqa: E402
from tests.harness.rig import Rig  # noqa: E402
from tests.harness.skips import pytest_unconfigure  # noqa: E402, F401

if Version(version("zigpy")) >= Version("2.4"):
    # probatio compiles a schema at its 50th use, and fails on one with math.inf in it.
    set_compile_policy(CompilePolicy.OFF)

logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


def pytest_addoption(parser):
    parser.addoption(
        "--radio",
        choices=STICKS,
        help="run only the tests that can use this virtual stick, and on it",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "not_on(*radios): left out by --radio for these")


def pytest_collection_modifyitems(config, items):
    if (chosen := config.getoption("radio", None)) is None:
        return

    def can_use(item):
        params = item.callspec.params if hasattr(item, "callspec") else {}
        return (
            "radio" in item.fixturenames
            and params.get("radio", chosen) == chosen
            and not any(chosen in each.args for each in item.iter_markers("not_on"))
        )

    config.hook.pytest_deselected(items=[each for each in items if not can_use(each)])
    items[:] = filter(can_use, items)


@pytest.fixture(autouse=True)
def _repeatable():
    Node.restart_numbering()
    random.seed(0)


@pytest.fixture(autouse=True)
def _nothing_deprecated():
    """Home Assistant logs it, where Python would warn."""
    handler = BufferingHandler(10**6)
    handler.addFilter(lambda each: "se_metering" in each.getMessage())
    logger = logging.getLogger("homeassistant.helpers.frame")
    logger.addHandler(handler)
    yield
    logger.removeHandler(handler)
    assert [each.getMessage() for each in handler.buffer] == []


@pytest.fixture
def caplog(caplog):
    """The plugin's own turns on debug logging, which doubles a test's cost."""
    caplog.set_level(logging.INFO)
    return caplog


@pytest.fixture
def shared():
    """Return a function from a relative path to the file under ../shared."""
    return shared_data.shared


@pytest.fixture
def hass_config_dir(tmp_path_factory):
    """A folder of its own: the plugin's is shared, and history is kept in files."""
    return str(tmp_path_factory.mktemp("config"))


@pytest.fixture
def start_time():
    """When virtual time starts: a Monday noon. Parametrize to change it."""
    return datetime(2026, 6, 15, 12, tzinfo=UTC)


@pytest.fixture
def radio(request):
    """The kind of stick: that of --radio. Parametrize with names from STICKS."""
    return request.config.getoption("radio", None) or "ziggurat"


@pytest.fixture
async def clock(start_time, configure_event_loop, enable_event_loop_debug):
    """Put the test in virtual time."""
    loop = asyncio.get_running_loop()
    # Debug mode records a stack for every callback, which triples the cost.
    loop.set_debug(False)
    with Clock(loop, start_time).running() as clock:
        yield clock


@pytest.fixture
def mock_recorder_before_hass(request):
    """Set up what has to precede `hass`, in whatever order a test names them."""
    for name in ("clock", "recorder_db_url"):
        if name in request.fixturenames:
            request.getfixturevalue(name)


@pytest.fixture
async def network(clock):
    """The simulated air, with no coordinator yet."""
    network = Network()
    yield network
    network.close()
    await clock.advance(0)


@pytest.fixture
def bare_client(network, clock):
    """A coordinator that talks bytes to nodes, with no Home Assistant."""
    return BareClient(network, clock)


@pytest.fixture
async def rig(
    hass, clock, network, radio, tmp_path, socket_enabled, enable_custom_integrations
):
    """Home Assistant with a virtual stick plugged in, and ZHA not yet set up."""
    stick = STICKS[radio](network)
    await stick.start()
    rig = Rig(hass, clock, stick, str(tmp_path / "zigbee.db"))
    with rig.steady_housekeeping():
        yield rig
        await rig.close()


@pytest.fixture
def all_entities_enabled():
    """Enable the integration's entities that are disabled by default."""
    stock = Entity.__dict__["entity_registry_enabled_default"]

    def enabled(entity):
        ours = type(entity).__module__.startswith("custom_components.")
        return ours or stock.func(entity)

    with (
        patch.object(Entity, "entity_registry_enabled_default", property(enabled)),
        patch.object(entity_sync, "is_plain_plug", lambda _: False),
    ):
        yield


@pytest.fixture
def recorder_config(persistent_database):
    """Committing each event is a fifth of a test's cost.

    A database in memory has one connection, which an open transaction would hold.
    """
    return {"commit_interval": 60} if persistent_database else None
