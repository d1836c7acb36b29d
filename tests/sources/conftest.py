"""Simulated gateways, in a home that has no ZHA unless a test starts it."""

from contextlib import AsyncExitStack
from pathlib import Path
import socket
import time
from unittest.mock import patch

from homeassistant.config_entries import ConfigEntryState
import paho.mqtt.client as paho
import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator.gateways.eagle import Eagle
from simulator.gateways.emu2 import Emu2
from simulator.gateways.glow import Broker, Glow
from simulator.gateways.house import HOST, House
from tests.harness.busy import _CountingSocket


@pytest.fixture
def house():
    return House()


@pytest.fixture
async def power_up(rig):
    """Start a simulator, which is stopped once every entry has been unloaded."""
    async with AsyncExitStack() as stack:

        async def start(simulator):
            await simulator.start()
            stack.push_async_callback(simulator.stop)
            return simulator

        yield start
        entries = rig.hass.config_entries
        for flow in entries.flow.async_progress():
            entries.flow.async_abort(flow["flow_id"])
        for entry in reversed(entries.async_entries()):
            if entry.state is ConfigEntryState.LOADED and entry.domain != "zha":
                await entries.async_unload(entry.entry_id)
        await rig.advance(1)


@pytest.fixture
def paho_in_virtual_time(clock):
    """paho keeps a clock and a socket of its own, which time has to wait for."""

    def connect(client):
        return _CountingSocket(
            socket.create_connection((client.host, client.port)), clock._sockets._ends
        )

    with (
        patch.object(paho.Client, "_create_socket_connection", connect),
        patch.object(paho, "time_func", time.monotonic),
    ):
        yield


@pytest.fixture
async def broker(paho_in_virtual_time, rig, power_up):
    """A real broker, with Home Assistant's MQTT integration connected to it."""
    broker = await power_up(Broker())
    data = {"broker": HOST, "port": broker.port, "protocol": "3.1.1"}
    entry = MockConfigEntry(domain="mqtt", data=data, version=2, minor_version=1)
    entry.add_to_hass(rig.hass)
    configuration = Path(rig.hass.config.path("configuration.yaml"))
    await rig.hass.async_add_executor_job(configuration.touch)
    assert await rig.hass.config_entries.async_setup(entry.entry_id)
    await rig.advance(10)
    return broker


@pytest.fixture
async def glow(house, broker, power_up):
    return await power_up(Glow(house, broker))


@pytest.fixture
async def emu2(house, power_up):
    return await power_up(Emu2(house))


@pytest.fixture
async def eagle(house, power_up):
    return await power_up(Eagle(house))


@pytest.fixture(params=["glow", "emu2", "eagle"])
def gateway(request):
    return request.getfixturevalue(request.param)
