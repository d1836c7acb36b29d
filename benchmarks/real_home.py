"""Simulated meters, and a real `hass` that is stopped, killed and started beside them.

Downtime costs nothing: the wall clocks of both processes are set forward.
"""

import asyncio
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, closing, suppress
import os
from pathlib import Path
import signal
import sqlite3
import time
from typing import Any

import time_machine

from simulator.demo import furnish
from simulator.demo.api import DOMAIN, Api, until
from simulator.demo.errors import DemoError
from simulator.demo.folder import HOST, ConfigFolder
from simulator.demo.launcher import free_port
from simulator.demo.past import DATABASE
from simulator.demo.process import HassProcess
from simulator.network import Network
from simulator.node import Node
from simulator.sticks import STICKS

_SHIFTED_CLOCK = str(Path(__file__).with_name("shifted_clock"))


class RealHome:
    def __init__(self, folder: Path, port: int, clock: time_machine.Traveller) -> None:
        self.folder = folder
        self.url = f"http://{HOST}:{port}"
        self.network = Network(keep_log=False)
        self._clock = clock
        self._shift = 0.0
        self._process: HassProcess
        self._running: asyncio.Task[None] | None = None

    def set_time(self, at: float) -> None:
        """Use this only while `hass` is down."""
        self._shift += at - time.time()
        self._clock.move_to(at)

    def start(self) -> None:
        variables = {"PYTHONPATH": _SHIFTED_CLOCK, "CLOCK_SHIFT": str(self._shift)}
        self._process = HassProcess(self.folder, variables)
        self._running = asyncio.create_task(self._process.run())

    async def stop(self) -> None:
        if running := self._running:
            self._running = None
            running.cancel()
            with suppress(asyncio.CancelledError):
                await running

    async def kill(self) -> None:
        assert self._running is not None
        running, self._running = self._running, None
        os.kill(self.pid, signal.SIGKILL)
        with suppress(DemoError):
            await running

    @property
    def pid(self) -> int:
        assert self._process.pid is not None
        return self._process.pid

    @property
    def log(self) -> str:
        """What the latest run has logged."""
        return self._process.output.read_text(errors="replace")

    def query(self, sql: str, *values: object) -> list[Any]:
        """Read the recorder's database."""
        with closing(sqlite3.connect(self.folder / DATABASE, timeout=60)) as database:
            return database.execute(sql, values).fetchall()

    def changes(self, statistic_id: str, table: str = "statistics") -> dict[int, float]:
        """What each row of a statistic has booked, by its start."""
        return dict(
            self.query(
                "SELECT CAST(start_ts AS INT), sum - LAG(sum, 1, 0) "
                f"OVER (ORDER BY start_ts) FROM {table} WHERE metadata_id = "
                "(SELECT id FROM statistics_meta WHERE statistic_id = ?)",
                statistic_id,
            )
        )

    async def furnish(self, api: Api, nodes: Sequence[Node]) -> None:
        """Pair the nodes and add the integration, as a new user would."""
        await furnish.describe_home(api)
        await furnish.wait_for_zha(api)
        for node in nodes:
            self.network.add(node)
        await furnish.pair(api, nodes)
        await api.run_flow(DOMAIN, user={"protect": False})
        await furnish.wait_for_totals(api, nodes)


@asynccontextmanager
async def real_home(folder: Path, port: int) -> AsyncIterator[RealHome]:
    port = free_port(port)
    with time_machine.travel(time.time()) as clock:
        home = RealHome(folder, port, clock)
        stick = STICKS["ziggurat"](home.network)
        await stick.start()
        config = ConfigFolder(folder)
        config.prepare(port)
        config.link_integration()
        config.plug_in(stick.zha_entry_data)
        try:
            yield home
        finally:
            await home.stop()
            home.network.close()
            await stick.stop()


def statistic_id(node: Node, channel: str = "consumption_delivered") -> str:
    return f"{DOMAIN}:{node.ieee.replace(':', '')}_1_{channel}"


async def perform(api: Api, action: str, **data: object) -> Any:
    """Perform one of our actions. It goes by REST, so that several can be open."""
    answer = await api.rest(f"/api/services/{DOMAIN}/{action}?return_response", data)
    return answer["service_response"]


async def _open_settings(api: Api, node: Node) -> tuple[str, list[dict[str, Any]]]:
    """Return the flow's path and the form's sections."""
    entry = await until(lambda: api.entry(DOMAIN), "the integration")
    subentries = await api.command(
        "config_entries/subentries/list", entry_id=entry["entry_id"]
    )
    (ours,) = (each for each in subentries if each["unique_id"] == f"{node.ieee}-1")
    flows = "/api/config/config_entries/subentries/flow"
    form = await api.rest(
        flows,
        {"handler": [entry["entry_id"], "meter"], "subentry_id": ours["subentry_id"]},
    )
    return f"{flows}/{form['flow_id']}", form["data_schema"]


async def settings_form(api: Api, node: Node) -> tuple[str, dict[str, Any]]:
    """Open a meter's settings, and return the flow's path and what is filled in."""
    path, sections = await _open_settings(api, node)
    return path, {
        field["name"]: value
        for section in sections
        for field in section["schema"]
        if (value := field["description"]["suggested_value"]) is not None
    }


async def change_settings(api: Api, node: Node, **settings: object) -> None:
    path, sections = await _open_settings(api, node)
    answers = {
        section["name"]: {
            name: settings.pop(name)
            for field in section["schema"]
            if (name := field["name"]) in settings
        }
        for section in sections
    }
    if settings:
        raise DemoError(f"The form does not show {', '.join(settings)}")
    step = await api.rest(path, answers)
    while step["type"] == "form" and not step["errors"]:
        step = await api.rest(path, {})
    if step.get("reason") != "reconfigure_successful":
        raise DemoError(f"The settings were not taken: {step}")
