"""What must outlast a kill: how each is changed, and how it is checked."""

import asyncio
from collections.abc import Callable
import csv
from datetime import datetime
from fractions import Fraction
from itertools import pairwise
import math
from pathlib import Path
from random import Random
import time
from typing import Any

from custom_components.se_metering.protocol.enums import ProfileIntervalPeriod
from simulator.demo.api import Api, until
from simulator.demo.errors import DemoError
from simulator.metering import meter
from simulator.mirror.client import MirrorClient
from simulator.server import equip
from simulator.server.profile import LoadProfile

from .real_home import RealHome, change_settings, perform, settings_form, statistic_id

HOUR, DAY = 3600, 86400
TOTAL, TIER_7, DEMAND = 0x0000, 0x010C, 0x0400
WH_PER_SECOND = 5
DIVISOR = 1000
LONGEST_DOWNTIME = 900
REPORT_EVERY = 0.5
SAVED_AFTER = 2
"""Home Assistant writes its config entries a second after a change."""


def register(at: float) -> int:
    """Wh by a true time: about 18 kW, and no two intervals in a row alike."""
    seconds = int(at) - 1_700_000_000
    return seconds * WH_PER_SECOND + round(400 * math.sin(seconds / 200))


class Subject:
    def __init__(
        self, home: RealHome, dice: Random, fault: Callable[[str], None]
    ) -> None:
        self.home = home
        self.dice = dice
        self.fault = fault
        self.killed_at = 0.0
        self.node = meter({TOTAL: self.count, TIER_7: self.count})
        self.nodes = [self.node]
        self.prepare()

    def prepare(self) -> None:
        """Equip the nodes, before they join."""

    def count(self) -> int:
        return register(time.time())

    async def begin(self, api: Api) -> None:
        """Once, with the meters adopted."""
        self.device_id = (await api.devices())[self.node.ieee]["id"]

    async def chatter(self) -> None:
        """Reports from the checks until the kill, so that none hides a stale total."""
        while True:
            self.node.metering.report(TOTAL, TIER_7, DEMAND)
            await asyncio.sleep(REPORT_EVERY)

    async def load(self, api: Api) -> None:
        """Other work that goes on until the kill."""

    async def change(self, api: Api) -> None:
        """Do something that has to be remembered."""

    async def check(self, api: Api) -> None:
        """After a start."""

    async def verdict(self, api: Api) -> str:
        """At the end: judge the recorder's rows, and say what was covered."""
        raise NotImplementedError

    async def state(self, api: Api, attribute: int = TOTAL) -> dict[str, Any]:
        return (await api.states())[f"{self.node.ieee}-1-{attribute:#06x}"]

    async def judge_rows(self, api: Api, largest_divisor: int = DIVISOR) -> int:
        """No five-minute row may fall, or book more than was used since the last."""
        judged = 0
        for attribute in (TOTAL, TIER_7):
            state = (await api.states()).get(f"{self.node.ieee}-1-{attribute:#06x}")
            if state is None:
                continue
            name = state["entity_id"]
            rows = self.home.changes(name, "statistics_short_term")
            moved_at = min(rows) - 300
            for start, change in rows.items():
                judged += 1
                used = register(start + 300) - register(moved_at - 300)
                if not -1e-6 <= change <= used / DIVISOR:
                    self.fault(f"{name} booked {change:.3f} at {start}")
                moved_at = start if abs(change) > 1e-6 else moved_at
            self.judge_hours(name, largest_divisor)
        return judged

    def judge_hours(self, name: str, largest_divisor: int) -> None:
        """A whole hour has its use, but for one downtime that the next may have."""
        for start, change in sorted(self.home.changes(name).items())[1:]:
            used = register(start + HOUR - LONGEST_DOWNTIME) - register(start)
            if change < used / largest_divisor:
                self.fault(f"{name} booked only {change:.3f} in the hour from {start}")

    async def judge_states(self, api: Api) -> int:
        """A total that is shown falling makes its followers book the rise twice."""
        judged = 0
        for key, state in (await api.states()).items():
            if key in (f"{self.node.ieee}-1-{each:#06x}" for each in (TOTAL, TIER_7)):
                shown = self.home.query(
                    "SELECT CAST(state AS REAL), last_updated_ts FROM states JOIN "
                    "states_meta USING (metadata_id) WHERE states_meta.entity_id = ? "
                    "AND state GLOB '[0-9]*' ORDER BY state_id",
                    state["entity_id"],
                )
                judged += len(shown)
                for (old, _), (new, at) in pairwise(shown):
                    if new < old:
                        self.fault(f"{key} fell by {old - new:.3f} at {at:.0f}")
        return judged


class Intervals(Subject):
    """An import is under way at every kill, and goes further back each time."""

    def prepare(self) -> None:
        period = ProfileIntervalPeriod.MINUTES_5
        self._log = LoadProfile(self.node.metering, {0: register}, period, days=0.25)
        self._exported: set[int] = set()

    async def begin(self, api: Api) -> None:
        await super().begin(api)
        await change_settings(api, self.node, price_per_unit=0.25)

    async def load(self, api: Api) -> None:
        self._log.days += 1.5
        await perform(api, "import_history", device_id=self.device_id)

    async def change(self, api: Api) -> None:
        await self.check(api)

    async def check(self, api: Api) -> None:
        """All that was ever exported is still there, and is the truth."""
        try:
            answer = await perform(
                api, "export_green_button", device_id=self.device_id, format="csv"
            )
            text = await asyncio.to_thread(Path(answer["path"]).read_text)
        except DemoError:
            text = ""
        found = set()
        for row in csv.DictReader(text.splitlines()):
            # These come from the sensor's hours, until the log has them.
            if row["quality"] in ("derived", "estimated"):
                continue
            found.add(start := int(datetime.fromisoformat(row["start"]).timestamp()))
            if Fraction(row["value"]) * 1000 != register(start + 300) - register(start):
                self.fault(f"A wrong interval: {row}")
        if lost := self._exported - found:
            self.fault(f"{len(lost)} intervals are gone")
        self._exported = found

    async def verdict(self, api: Api) -> str:
        answer = await perform(api, "import_history", device_id=self.device_id)
        if answer["gaps"]:
            self.fault(f"The import ends with gaps: {answer}")
        for suffix, price in (("", 1), ("_cost", 0.25)):
            rows = self.home.changes(statistic_id(self.node) + suffix)
            whole = range(min(rows) + HOUR, max(rows), HOUR)
            for hour in whole:
                true = (register(hour + HOUR) - register(hour)) / 1000 * price
                if abs(rows.get(hour, 0) - true) > 1e-6:
                    self.fault(
                        f"History{suffix} at {hour}: {rows.get(hour)}, not {true}"
                    )
        return (
            f"Intervals: {answer['intervals']} in {len(whole)} hours; "
            f"{await self.judge_states(api)} states, {await self.judge_rows(api)} rows"
        )


class Offsets(Subject):
    """The meter is replaced again and again."""

    def prepare(self) -> None:
        self._zero = self._resets = 0
        self._offset = 0.0

    def count(self) -> int:
        return register(time.time()) - self._zero

    async def change(self, api: Api) -> None:
        if self.count() < 200:
            return
        self._zero, before = register(time.time()), self._offset
        self._resets += 1

        async def new_offset() -> float | None:
            offset = (await self.state(api))["attributes"].get("offset", 0)
            return offset if offset != before else None

        self._offset = await until(new_offset, "the offset")

    async def check(self, api: Api) -> None:
        offset = (await self.state(api))["attributes"].get("offset", 0)
        if offset != self._offset:
            self.fault(f"The offset was {self._offset}, and is {offset}")
        self._offset = offset

    async def verdict(self, api: Api) -> str:
        return (
            f"Offsets: {self._resets} resets; "
            f"{await self.judge_states(api)} states, {await self.judge_rows(api)} rows"
        )


class Settings(Subject):
    """A new divisor makes the total jump, which the statistics must not book."""

    def prepare(self) -> None:
        self._before: dict[str, Any] = {}
        self._saved: dict[str, Any] = {}
        self._saved_at = 0.0
        self._changes = self._too_late = 0

    async def change(self, api: Api) -> None:
        self._changes += 1
        settings = {
            "divisor": DIVISOR + self.dice.randrange(1, DIVISOR),
            "price_per_unit": self._changes / 100,
            "provider_id": self._changes,
        }
        await change_settings(api, self.node, **settings)
        self._before, self._saved, self._saved_at = self._saved, settings, time.time()

    async def check(self, api: Api) -> None:
        _, found = await settings_form(api, self.node)
        if found != self._saved:
            if found == self._before and self.killed_at < self._saved_at + SAVED_AFTER:
                self._too_late += 1
            else:
                self.fault(f"The settings were {self._saved}, and are {found}")
        self._saved = found

        async def follows_them() -> bool:
            self.node.metering.report(TOTAL)
            total = float((await self.state(api))["state"])
            shown = total * float(found.get("divisor", 1000))
            return abs(shown - self.count()) < 60 * WH_PER_SECOND

        try:
            await until(follows_them, "the total to follow the divisor", 30)
        except DemoError as error:
            self.fault(str(error))

    async def verdict(self, api: Api) -> str:
        rows = await self.judge_rows(api, 2 * DIVISOR)
        return (
            f"Settings: {self._changes} changes, {self._too_late} of them killed "
            f"before Home Assistant had saved them; {rows} rows"
        )


class Mirrors(Subject):
    """Sleeping meters keep their mirror, and what waits for them in it."""

    def prepare(self) -> None:
        self.nodes += [meter({TOTAL: self.count})]
        self._servers = [equip(node) for node in self.nodes]
        for server in self._servers:
            server.profile.days = 0.1
        self._clients = [MirrorClient(node, interval=DAY) for node in self.nodes]
        self._waiting: list[str] = []
        self._queued = 0

    async def begin(self, api: Api) -> None:
        self.device_id = (await api.devices())[self.node.ieee]["id"]

        async def all_mirrored() -> bool:
            await self._wake(*self._clients)
            return len(await self._listed(api)) == len(self.nodes)

        await until(all_mirrored, "the mirrors")
        self._endpoints = [client.endpoint for client in self._clients]

    async def chatter(self) -> None:
        while True:
            await self._wake(self._clients[1])
            await asyncio.sleep(REPORT_EVERY)

    async def _wake(self, *clients: MirrorClient) -> None:
        await asyncio.gather(*(client.wake() for client in clients))

    async def _listed(self, api: Api) -> dict[str, Any]:
        listed = (await perform(api, "list_mirrors"))["mirrors"]
        return {each["ieee"]: each for each in listed}

    async def change(self, api: Api) -> None:
        answer = await perform(api, "take_snapshot", device_id=self.device_id)
        self._waiting.append(answer["request_id"])
        self._queued += 1

    async def check(self, api: Api) -> None:
        listed = await self._listed(api)
        for node, endpoint in zip(self.nodes, self._endpoints, strict=True):
            if listed.get(node.ieee, {}).get("mirror_endpoint") != endpoint:
                self.fault(f"The mirror of {node.ieee} is gone, or has moved")
        pending = listed.get(self.node.ieee, {}).get("pending", ())
        if lost := set(self._waiting) - {each.get("request_id") for each in pending}:
            self.fault(f"{len(lost)} queued actions are gone")
        self._waiting.clear()
        await self._wake(self._clients[0])

    async def verdict(self, api: Api) -> str:
        taken = len(self._servers[0].snapshots.stored)
        if taken != self._queued:
            self.fault(f"{self._queued} snapshots were queued, and {taken} taken")
        return (
            f"Mirrors: {len(self.nodes)}, with {self._queued} queued actions; "
            f"{await self.judge_states(api)} states"
        )
