"""Takes back from the statistics each change of a total that was not use."""

from contextlib import ExitStack
from datetime import timedelta
import math
import time
from typing import cast

from homeassistant.components.recorder.statistics import StatisticsRow
from homeassistant.const import EVENT_RECORDER_5MIN_STATISTICS_GENERATED
from homeassistant.core import Event, callback
from homeassistant.helpers.recorder import get_instance
from homeassistant.util import dt as dt_util

from ...meter.meter import Meter
from ...meter.state import Jump
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...storage.recorder import (
    committed,
    first_number_at,
    has_recorder,
    rows_of,
    sensor_id,
)
from ...units import BASE_UNITS
from ...util.cleanup import Cleanup

LOOK_BACK = timedelta(days=11)
"""A little more than the recorder keeps five-minute rows by default."""


class Jumps(Feature):
    """The recorder adjusts only rows that exist, so each jump waits for its row."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._started_at = time.time()

    async def async_start(self, stack: ExitStack) -> None:
        stack.callback(
            self.hass.bus.async_listen(
                EVENT_RECORDER_5MIN_STATISTICS_GENERATED, self._on_compiled
            )
        )

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        stack.callback(meter.jumped.subscribe(lambda: self._on_jump(meter)))

    def _on_jump(self, meter: Meter) -> None:
        if not has_recorder(self.hass):
            meter.known.jumps.clear()
        self.hub.store.save_later(0)

    @callback
    def _on_compiled(self, _event: Event) -> None:
        waiting = [meter for meter in self.hub.meters.values() if meter.known.jumps]
        if waiting and not self.hub.awaited_tasks.running(self):
            self.hub.awaited_tasks.start(self._settle_all(waiting), self)

    async def _settle_all(self, meters: list[Meter]) -> None:
        # The recorder announces its rows before it has committed them.
        await committed(self.hass)
        for meter in meters:
            for attribute_id in {jump.attribute_id for jump in meter.known.jumps}:
                while await self._settle_first(meter, attribute_id):
                    self.hub.store.save_later(0)

    async def _settle_first(self, meter: Meter, attribute_id: int) -> bool:
        """Deal with a register's jumps in their earliest row; say if there were any."""
        known, since = meter.known, dt_util.utcnow() - LOOK_BACK
        jumps = [jump for jump in known.jumps if jump.attribute_id == attribute_id]
        if not jumps:
            return False
        first, guard = jumps[0], known.guards.get(attribute_id)
        entity_id = sensor_id(self.hass, meter.id, attribute_id)
        settled = [first]
        if entity_id and guard and guard.dimension is first.dimension:
            if not await self._date_by_recorder(entity_id, jumps):
                return False
            rows = await rows_of(
                self.hass, entity_id, since, "5minute", first.dimension
            )
            row = next((row for row in rows if row["end"] > first.at), None)
            if row is None and first.at > since.timestamp():
                return False
            if row is not None:
                settled = [jump for jump in jumps if jump.at < row["end"]]
                await self._take_back(
                    entity_id, row, settled, opens_series=row is rows[0]
                )
        known.jumps[:] = [jump for jump in known.jumps if jump not in settled]
        return True

    async def _date_by_recorder(self, entity_id: str, jumps: list[Jump]) -> bool:
        """A crash loses the last states, and a jump among them shows only later."""
        oldest = time.time() - LOOK_BACK.total_seconds()
        for jump in jumps:
            if oldest < jump.at < self._started_at:
                if (at := await first_number_at(self.hass, entity_id, jump.at)) is None:
                    return False
                jump.at = at
        return True

    async def _take_back(
        self,
        entity_id: str,
        row: StatisticsRow,
        jumps: list[Jump],
        *,
        opens_series: bool,
    ) -> None:
        first, booked = jumps[0], row.get("sum") or 0.0
        if first.sum_before is not None and not math.isclose(
            first.sum_before, booked, rel_tol=1e-12
        ):
            return  # Adjusted already, just before a stop.
        amounts = [float(jump.amount) for jump in jumps]
        if opens_series:
            # A series starts from its first state: jumps before that were never booked.
            amount = min(
                (sum(amounts[skip:]) for skip in range(len(amounts) + 1)),
                key=lambda each: abs(booked - each),
            )
        else:
            amount = sum(amounts)
        if not amount:
            return
        first.sum_before = booked
        await self.hub.store.async_save()
        recorder = get_instance(self.hass)
        start = dt_util.utc_from_timestamp(row["start"])
        recorder.async_adjust_statistics(
            entity_id, start, -amount, cast(str, BASE_UNITS[first.dimension])
        )
        await committed(self.hass)
