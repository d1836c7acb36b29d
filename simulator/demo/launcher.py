"""The demo from start to stop."""

import asyncio
from collections.abc import Sequence
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
import socket

from simulator.appliances import TownHouse
from simulator.frames import SMART_ENERGY
from simulator.network import Network
from simulator.node import Node
from simulator.pcap import PcapWriter
from simulator.recordings import Recording
from simulator.sticks import STICKS

from . import furnish, wifi_plug
from .api import DOMAIN, PASSWORD, USERNAME, Api
from .dashboard import show_gateway, show_meters
from .energy import set_up_energy, true_series
from .errors import DemoError
from .folder import HOST, ConfigFolder
from .gateways import DemoGateway
from .home import SPARE_INSTALL_CODE, DemoMeter, demo_meters, spare_meter
from .loads import add_loads
from .past import fill_past
from .process import HassProcess
from .spoiled import spoiled_plug, spoiled_series
from .state import State

SAVE_INTERVAL = 10


def say(text: str) -> None:
    """Show progress at once, also through a pipe."""
    print(text, flush=True)


def free_port(port: int = 0) -> int:
    """Return the port if nothing listens there; 0 asks for any."""
    try:
        with socket.create_server((HOST, port)) as server:
            return int(server.getsockname()[1])
    except OSError as error:
        raise DemoError(
            f"Port {port} is in use or not allowed. Choose another with --port."
        ) from error


def _is_smart_energy(node: Node) -> bool:
    """ZHA cannot interview such a node until SE Metering is there."""
    return any(each.profile == SMART_ENERGY for each in node.endpoints.values())


@dataclass
class Demo:
    """Home Assistant in one process; the stick and the meters in this one."""

    folder: Path
    state: State
    port: int
    radio: str
    recordings: Sequence[Recording]
    pcap: Path | None

    def __post_init__(self) -> None:
        self._network = Network(keep_log=False)
        self._household = demo_meters(self.state.utc_offset)
        self._spoiled = spoiled_plug(self.state.utc_offset)
        self._town = TownHouse(self.state.utc_offset)
        self._appliances = [self._town.charger, self._town.boiler]
        others = (
            self._town.meter,
            self._spoiled,
            *(each.node for each in self.recordings),
        )
        self._meters = self._household + [DemoMeter(node) for node in others]
        self._spare = spare_meter(self.state.utc_offset)
        self._gateways = [
            DemoGateway(kind, self.folder, self.state.utc_offset, port)
            for kind, port in self.state.gateway_ports.items()
        ]
        self._url = f"http://{HOST}:{self.port}"

    async def run(self) -> None:
        """Run until cancelled, or until Home Assistant is shut down from inside."""
        async with AsyncExitStack() as stack:
            self._capture(stack)
            await self._power_up(stack)
            say("Starting Home Assistant")
            async with asyncio.TaskGroup() as tasks:
                helpers = [
                    tasks.create_task(self._furnish()),
                    tasks.create_task(self._keep_saving()),
                ]
                await HassProcess(self.folder).run()
                for helper in helpers:
                    helper.cancel()

    def _capture(self, stack: AsyncExitStack) -> None:
        if self.pcap is None:
            return
        try:
            file = stack.enter_context(self.pcap.open("wb", buffering=0))
        except OSError as error:
            raise DemoError(f"Cannot write {self.pcap}: {error.strerror}.") from error
        self._network.taps.append(PcapWriter(file))

    async def _power_up(self, stack: AsyncExitStack) -> None:
        meters = (meter.node for meter in self._meters)
        for node in (*meters, *self._appliances, self._spare):
            # It would join with the others, and be adopted before it has its name.
            if self.state.network or not _is_smart_energy(node):
                self._network.add(node)
        if self.state.network:
            self._network.restore(self.state.network)
        stack.callback(self._save)
        stack.callback(self._network.close)
        stick = STICKS[self.radio](self._network)
        await stick.start()
        stack.push_async_callback(stick.stop)
        for gateway in self._gateways:
            await gateway.start(stack)
            self.state.gateway_ports[gateway.kind] = gateway.port
        folder = ConfigFolder(self.folder)
        folder.prepare(self.port)
        folder.link_integration()
        folder.plug_in(stick.zha_entry_data)

    def _save(self) -> None:
        self.state.network = self._network.save()
        self.state.save(self.folder)

    async def _keep_saving(self) -> None:
        while True:
            await asyncio.sleep(SAVE_INTERVAL)
            self._save()

    async def _furnish(self) -> None:
        async with Api.connect(self._url) as api:
            if not self.state.energy_set_up:
                await furnish.describe_home(api)
            await furnish.wait_for_zha(api)
            nodes = [meter.node for meter in self._meters] + self._appliances
            await self._pair(api, [n for n in nodes if not _is_smart_energy(n)])
            for recording in self.recordings:
                try:
                    await furnish.fill_local_clusters(api, recording)
                except DemoError as error:
                    say(f"The quirk of {recording.node.model} took no values: {error}")
            if not self.state.plug_spoiled:
                past = [await spoiled_series(api, self._spoiled)]
                await fill_past(api, self.folder, self.state.history_start, past)
                self.state.plug_spoiled = True
            if not self.state.energy_set_up:
                say("Adding SE Metering")
                if await api.entry(DOMAIN) is None:
                    # Its plugs are to show what a total of ours has beside ZHA's.
                    await api.run_flow(DOMAIN, user={"protect": False})
                # Entity ids are made from the name, so that has to come first.
                await furnish.adopt_new_meters(api, False)
                await self._pair(api, nodes)
                await furnish.adopt_new_meters(api, True)
                await furnish.wait_for_totals(api, [m.node for m in self._household])
                await furnish.protect_all(api)
                await set_up_energy(api, self._household)
                self.state.energy_set_up = True
            elif await api.entry(DOMAIN):
                await self._pair(api, nodes)
            is_new = self._town.meter.ieee not in self.state.on_dashboard
            if is_new and await api.entry(DOMAIN):
                await add_loads(api, self._town)
            say("Filling in the past days")
            series = await true_series(api, self._household)
            has_wifi_plug = await wifi_plug.is_there(api)
            series += [wifi_plug.series()] if has_wifi_plug else []
            await fill_past(api, self.folder, self.state.history_start, series)
            if has_wifi_plug and is_new and await api.entry(DOMAIN):
                await wifi_plug.protect(api)
            if new := [
                m for m in self._meters if m.node.ieee not in self.state.on_dashboard
            ]:
                await show_meters(api, new)
                self.state.on_dashboard += [meter.node.ieee for meter in new]
            await self._add_gateways(api)
        self._save()
        for recording in self.recordings:
            recording.play_all()
        self._welcome()

    async def _add_gateways(self, api: Api) -> None:
        for gateway in self._gateways:
            if gateway.kind not in self.state.on_dashboard:
                say(f"Setting up the {gateway.kind} gateway")
                await show_gateway(api, await gateway.set_up(api))
                self.state.on_dashboard.append(gateway.kind)

    async def _pair(self, api: Api, nodes: Sequence[Node]) -> None:
        known = await api.devices()
        if new := [n for n in nodes if not n.joined or n.ieee not in known]:
            say(f"Pairing {', '.join(str(node.model) for node in new)}")
            for node in new:
                # An earlier start may have been stopped in the middle of pairing.
                node.joined = False
                self._network.add(node)
            await furnish.pair(api, new)

    def _welcome(self) -> None:
        say(f"\nThe demo is ready at {self._url}")
        say(f"Log in as {USERNAME} with the password {PASSWORD}.")
        if not self._spare.joined:
            say("\nTo try pairing, choose Add meter in SE Metering and enter")
            say(f"  address       {self._spare.ieee}")
            say(f"  install code  {SPARE_INSTALL_CODE}")
        say(f"\nIts data and log are in {self.folder}. Ctrl-C stops it.")
