"""Unmodified Home Assistant and ZHA on a virtual stick."""

import asyncio
from contextlib import contextmanager, suppress
import time
from unittest.mock import patch

from homeassistant.components.device_tracker import legacy
from homeassistant.components.zha.helpers import get_zha_gateway
from homeassistant.config_entries import SOURCE_USER, ConfigEntryState
from homeassistant.const import EVENT_HOMEASSISTANT_FINAL_WRITE
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.helpers.storage import Store
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry
import yaml
from zha.application.const import RadioType
from zha.zigbee.device import DeviceStatus
from zigpy.types import EUI64, KeyData

from custom_components.se_metering.sources.zha.radio.profile import (
    CONFIGURATION,
)
from simulator.network import GIVE_UP_AFTER
from simulator.recordings import load_recordings

DOMAIN = "se_metering"
# Nothing that would contact a server, or fill the log of frames with ZHA's own.
ZIGPY_CONFIG = {
    "watchdog_enabled": False,
    "topology_scan_enabled": False,
    "backup_enabled": False,
    "ota": {"enabled": False},
}
SETTLE_LIMIT = 300


class Rig:
    """Everything a test does to the house: plug in, pair, wait, restart, look."""

    def __init__(self, hass, clock, stick, database):
        self.hass = hass
        self.clock = clock
        self.stick = stick
        self.network = stick.network
        self.log = stick.network.log
        self.zigpy_config = dict(ZIGPY_CONFIG)
        if stick.radio_type == "ezsp":
            # What the repair asks for; tests/radios starts without it.
            self.zigpy_config |= yaml.safe_load(CONFIGURATION)["zha"]["zigpy_config"]
        # Seconds between ZHA's availability checks and polls: raise it before
        # start_zha() to make simulated weeks cheap. None keeps ZHA's own 45.
        self.zha_housekeeping = None
        self._database = database
        self._last_request = 0.0
        self.network.taps.append(self._note_request)

    # What is there

    @property
    def gateway(self):
        return get_zha_gateway(self.hass)

    @property
    def app(self):
        """zigpy's application. Each reload of ZHA makes a new one."""
        return self.gateway.application_controller

    @property
    def zha_entry(self):
        return next(iter(self.hass.config_entries.async_entries("zha")), None)

    @property
    def entry(self):
        """The integration's config entry, or None."""
        return next(iter(self.hass.config_entries.async_entries(DOMAIN)), None)

    def zigpy_device(self, node):
        return self.app.get_device(EUI64.convert(node.ieee))

    def device_id(self, node):
        """Return the id of ZHA's device for a node, or None."""
        device = dr.async_get(self.hass).async_get_device_by_identifier(
            ("zha", node.ieee), self.zha_entry.entry_id
        )
        return device and device.id

    def entity_id(self, node, key, endpoint=1):
        """Return the entity with unique id <ieee>-<endpoint>-<key>, or None."""
        key = f"0x{key:04x}" if isinstance(key, int) else key
        return self._find(DOMAIN, f"{node.ieee}-{endpoint}-{key}")

    def state(self, node, key, endpoint=1):
        """Return that entity's State, or None if it is absent or disabled."""
        entity_id = self.entity_id(node, key, endpoint)
        return entity_id and self.hass.states.get(entity_id)

    def zha_state(self, node, suffix="1794-summation_delivered", endpoint=1):
        """Return the State of one of ZHA's own entities; its demand is "1794"."""
        entity_id = self._find("zha", f"{node.ieee}-{endpoint}-{suffix}")
        return entity_id and self.hass.states.get(entity_id)

    def _find(self, platform, unique_id):
        for entry in er.async_get(self.hass).entities.values():
            if entry.unique_id == unique_id and entry.platform == platform:
                return entry.entity_id
        return None

    # Time

    async def advance(self, seconds):
        """Let time pass. advance(0) only waits until everything is at rest."""
        await self.clock.advance(seconds)

    async def settle(self, quiet=2.0):
        """Run until the stick has sent no request for `quiet` seconds (300 at most)."""
        end = time.monotonic() + SETTLE_LIMIT
        await self.advance(quiet)
        while (wait := min(self._last_request + quiet, end) - time.monotonic()) > 1e-6:
            await self.advance(wait)

    async def run(self, awaitable, timeout=3600):
        """Await something while time runs, then wait until everything is at rest."""
        future = asyncio.ensure_future(awaitable)
        if not await self.clock.until(future.done, timeout):
            future.cancel()
            raise AssertionError(f"Not done after {timeout} s: {awaitable!r}")
        return future.result()

    async def until(self, predicate, timeout=300):
        """Run until the predicate is true, and return its value."""
        result = await self.clock.until(predicate, timeout)
        assert result, f"Still false after {timeout} s: {predicate!r}"
        return result

    def _note_request(self, frame):
        if frame.is_request:
            self._last_request = time.monotonic()

    # ZHA

    async def configure_zha(self):
        """Give ZHA its YAML settings but no entry, as its config flow needs."""
        config = {"database_path": self._database, "zigpy_config": self.zigpy_config}
        assert await async_setup_component(self.hass, "zha", {"zha": config})

    async def start_zha(self):
        """Set ZHA up on the stick, as if its config flow had been run."""
        await self.configure_zha()
        entry = MockConfigEntry(
            domain="zha", data=self.stick.zha_entry_data, version=5, minor_version=2
        )
        entry.add_to_hass(self.hass)
        await self.hass.config_entries.async_setup(entry.entry_id)
        await self.zha_ready()

    async def run_zha_flow(self, flow_id=None):
        """Set ZHA up through its own config flow, or finish one that has begun."""
        flows = self.hass.config_entries.flow
        if flow_id is None:
            await self.configure_zha()
            result = await flows.async_init("zha", context={"source": SOURCE_USER})
            flow_id = result["flow_id"]
        result = await flows.async_configure(flow_id, {"path": self.stick.path})
        if result["step_id"] == "manual_pick_radio_type":
            radio = RadioType[self.stick.radio_type].description
            result = await flows.async_configure(flow_id, {"radio_type": radio})
        result = await self.finish_flow(result)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        await self.zha_ready()

    async def zha_ready(self, timeout=900):
        """Wait until ZHA is loaded and has done its start-up poll."""
        await self.until(
            lambda: (
                self.zha_entry.state is ConfigEntryState.LOADED
                and self.gateway.config.allow_polling
            ),
            timeout,
        )

    async def reload_zha(self):
        await self.hass.config_entries.async_reload(self.zha_entry.entry_id)
        await self.zha_ready()

    async def unplug(self):
        """Pull the stick out; ZHA notices and starts retrying."""
        await self.stick.stop()
        await self.until(lambda: self.zha_entry.state is ConfigEntryState.SETUP_RETRY)

    async def replug(self):
        """Plug the stick back in, and wait for ZHA's next retry to succeed."""
        await self.stick.start()
        await self.zha_ready()

    async def restart(self, downtime=0):
        """Unload the integration and ZHA, write all stores, wait, and load again."""
        entries = self.hass.config_entries
        ours, zha = self.entry, self.zha_entry
        for entry in filter(None, (ours, zha)):
            assert await entries.async_unload(entry.entry_id)
        await self.flush_stores()
        await self.advance(downtime)
        for entry in filter(None, (zha, ours)):
            await entries.async_setup(entry.entry_id)
        if zha:
            await self.zha_ready()

    async def flush_stores(self):
        """Write each Store that has a delayed save pending."""
        # Firing the final-write event itself would also stop the recorder.
        listeners = self.hass.bus._listeners.get(EVENT_HOMEASSISTANT_FINAL_WRITE, ())
        for job, _ in list(listeners):
            once = getattr(job.target, "listener_job", job)
            if isinstance(store := getattr(once.target, "__self__", None), Store):
                await store._async_handle_write_data()

    # Nodes

    async def join(self, *nodes):
        """Pair nodes, and return the first once ZHA has configured them all."""
        for node in nodes:
            self.network.add(node)
            if node.link_key is not None:
                await self._give_key(node)
        await self.app.permit(60)
        await self.until(lambda: all(map(self.is_configured, nodes)), 900)
        self.network.permit(0)
        return nodes[0]

    async def _give_key(self, node):
        ieee, key = EUI64.convert(node.ieee), KeyData(node.link_key)
        # zigpy-znp returns only when the network closes again.
        with suppress(TimeoutError):
            await asyncio.wait_for(self.app.permit_with_link_key(ieee, key), 0.1)

    async def join_file(self, path):
        """Pair the device of a recorded file, and return its Recording."""
        (recording,) = load_recordings(path)
        await self.join(recording.node)
        recording.seed_quirk(self.zigpy_device(recording.node))
        return recording

    def is_configured(self, node):
        """Return whether ZHA has interviewed and configured a node."""
        ieee = EUI64.convert(node.ieee)
        device = self.gateway.get_device(ieee)
        return (
            node.joined
            and device is not None
            and device.status is DeviceStatus.INITIALIZED
            and ieee not in self.gateway._device_init_tasks
        )

    async def remove(self, node):
        """Remove a node as the user does in ZHA."""
        await self.hass.services.async_call(
            "zha", "remove", {"ieee": node.ieee}, blocking=True
        )
        await self.until(lambda: self.device_id(node) is None)
        await self.advance(1)

    async def reinterview(self, node):
        """Interview a node again, as "Reconfigure" in ZHA does."""
        await self.gateway.async_reinterview_device(EUI64.convert(node.ieee))
        await self.until(lambda: self.is_configured(node), 900)

    # The integration

    async def add_integration(self, *, protect=False):
        """Run the config flow, settle, and return the entry.

        Unless asked to, it unticks Protect, so that each plug has a total of ours.
        """
        flows = self.hass.config_entries.flow
        result = await flows.async_init(DOMAIN, context={"source": SOURCE_USER})
        if result["step_id"] == "user":
            result = await flows.async_configure(
                result["flow_id"], {"protect": protect}
            )
        result = await self.finish_flow(result)
        assert result["type"] is FlowResultType.CREATE_ENTRY, result
        entry = result["result"]
        if entry.options["protect_new_meters"] and not protect:
            options = self.hass.config_entries.options
            form = await options.async_init(entry.entry_id)
            await options.async_configure(form["flow_id"], {})
        await self.settle()
        return entry

    async def finish_flow(self, result, flows=None):
        """Submit each form with its defaults, and pick each menu's first option."""
        flows = flows or self.hass.config_entries.flow
        for _ in range(600):
            match result["type"]:
                case FlowResultType.FORM:
                    assert not result.get("errors"), result
                    answer = {}
                case FlowResultType.MENU:
                    answer = {"next_step_id": next(iter(result["menu_options"]))}
                case FlowResultType.SHOW_PROGRESS:
                    await self.advance(1)
                    answer = None
                case FlowResultType.SHOW_PROGRESS_DONE:
                    answer = None
                case _:
                    return result
            result = await flows.async_configure(result["flow_id"], answer)
        raise AssertionError(f"The flow does not end: {result}")

    @contextmanager
    def steady_housekeeping(self):
        """Make the periodic tasks that come with ZHA repeatable and cheap."""

        def interval(_shortest, longest):
            return max(longest, self.zha_housekeeping or 0)

        with (
            patch("zha.decorators.random", randint=interval),
            # A sweep of YAML device trackers every 5 s, most of an idle day's cost.
            patch.object(legacy, "async_track_utc_time_change"),
        ):
            yield

    async def close(self):
        """Unload while the stick and virtual time are still there."""
        if self.stick.radio_type == "znp":
            # zigpy-znp logs an error for a frame whose fate it is never told.
            await self.settle(GIVE_UP_AFTER + 1)
        self.network.close()
        for entry in filter(None, (self.entry, self.zha_entry)):
            await self.clock.until(
                lambda entry=entry: entry.state.recoverable, SETTLE_LIMIT
            )
            if entry.state.recoverable:
                await self.hass.config_entries.async_unload(entry.entry_id)
        await self.stick.stop()
        # zigpy_ziggurat leaves a timer behind for five seconds after each join.
        await self.advance(6)
