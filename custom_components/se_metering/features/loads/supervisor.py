"""Keeps the loads that name one meter under its limit, whichever entry has them."""

from enum import StrEnum
import logging
import time

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, issue_registry as ir

from ...const import DOMAIN
from ...meter.meter import Meter
from ...runtime.hub import awaits_entry, hub_of_device
from ...util.signal import Unsubscribe
from ...util.tasks import Timer
from ...util.text import as_markdown_text
from ..demand.demand import Demand, demand_attribute
from ..demand.feature import Demands
from .load import Load
from .rules import MAXIMUM
from .shedding import LimitStatus, Sheddable, Shedder

_LOGGER = logging.getLogger(__name__)

# Seconds.
INTERVAL = 15
"""The headroom shrinks between readings too, and the meter's entry may reload."""
ASK_AFTER, QUIET, GONE = 100, 300, 900
"""Without a reading: until we ask, until no load is raised, and until the repair."""


class Trouble(StrEnum):
    """Why the loads cannot be kept under the limit. Each is the key of a repair."""

    SILENT = "load_meter_silent"
    NO_LIMIT = "load_meter_without_limit"


def find_demand(hass: HomeAssistant, device_id: str) -> tuple[Meter, Demand] | None:
    """Of a device's meters, the first that has a limit."""
    if (hub := hub_of_device(hass, device_id)) is None:
        return None
    found = [(m, hub.feature(Demands).of(m)) for m in hub.meters_of(device_id)]
    return next((each for each in found if each[1].limit), found[0])


class Supervisor:
    def __init__(self, hass: HomeAssistant, device_id: str) -> None:
        self.loads: list[Load] = []
        self._hass = hass
        self._device_id = device_id
        self._shedder = Shedder()
        self._timer = Timer(self._check)
        self._followed: tuple[Demand, Unsubscribe] | None = None
        self._heard_at = self._asked_at = time.time()
        self._reported: Trouble | None = None

    def stop(self) -> None:
        self._timer.cancel()
        self._follow(None)
        self._report(None)

    @callback
    def _check(self) -> None:
        if running := [load for load in self.loads if load.is_running]:
            running[0].refresh()

    def update(self, asker: Load) -> None:
        """Move the caps, and every load but the one that asks, which moves next."""
        self._timer.set(INTERVAL)
        others = [load for load in self.loads if load is not asker and load.is_running]
        for load in others:
            load.catch_up()
        now, loads = time.time(), [asker, *others]
        meter, demand = find_demand(self._hass, self._device_id) or (None, None)
        self._follow(demand)
        reading = self._read(now, meter, demand) if meter and demand else None
        quiet = now - self._heard_at
        trouble = None if reading and quiet < QUIET else self._trouble(meter, demand)
        for load in loads:
            load.state.meter_is_silent = trouble is Trouble.SILENT
            if trouble is Trouble.NO_LIMIT:
                load.state.shed.cap = MAXIMUM
        if reading:
            self._shed(now, reading, loads)
        self._report(trouble if quiet >= GONE or (meter and meter.away) else None)
        for load in others:
            load.apply()

    def _read(self, now: float, meter: Meter, demand: Demand) -> LimitStatus | None:
        limit, power = demand.limit, demand.power
        if not (meter.available and limit) or power is None:
            return None
        # A meter that reports only changes is as quiet when steady as when dead.
        is_due = now - max(demand.read_at, self._asked_at) >= ASK_AFTER
        if is_due and meter.link and meter.link.polls_fast:
            self._asked_at = now
            meter.expire((demand_attribute(meter),))
        self._heard_at = max(demand.read_at, meter.presence.heard_at)
        if now - self._heard_at >= GONE:
            return None
        if not (demand.window_is_set and demand.window_end) or demand.headroom is None:
            return LimitStatus(limit, power, limit - power, demand.read_at)
        left = max(demand.window_end - now, 0)
        return LimitStatus(limit, power, demand.headroom, demand.read_at, left)

    def _trouble(self, meter: Meter | None, demand: Demand | None) -> Trouble:
        if meter and demand:
            # The limit may be the meter's own, which a silent one has not told.
            has_none = meter.available and demand.power is not None and not demand.limit
        else:
            has_none = not awaits_entry(self._hass, self._device_id)
        return Trouble.NO_LIMIT if has_none else Trouble.SILENT

    def _shed(self, now: float, reading: LimitStatus, loads: list[Load]) -> None:
        sheddable = [
            Sheddable(
                key=load.config.entity_id,
                priority=load.config.priority,
                wanted=load.state.allowed,
                by_hand=load.state.is_delivered and adapter.shows(load.state.allowed),
                steps=adapter.steps,
                power=load.config.power,
                shed=load.state.shed,
            )
            for load in loads
            if (adapter := load.driver.adapter)
        ]
        caps = [each.shed.cap for each in sheddable]
        self._shedder.update(now, reading, sheddable)
        for each, cap in zip(sheddable, caps, strict=True):
            if each.shed.cap != cap:
                _LOGGER.debug("%s may have %g at %s", each.key, each.shed.cap, reading)

    def _follow(self, demand: Demand | None) -> None:
        if self._followed and self._followed[0] is not demand:
            followed, self._followed = self._followed, None
            followed[1]()
        if demand and not self._followed:
            # Not at once: the meter's own entities are to show the reading first.
            self._followed = demand, demand.follow(lambda: self._timer.set(0))

    def _report(self, trouble: Trouble | None) -> None:
        if trouble is self._reported:
            return
        if self._reported:
            issue_id = f"{self._reported}_{self._device_id}"
            ir.async_delete_issue(self._hass, DOMAIN, issue_id)
        self._reported = trouble
        if trouble is None:
            return
        device = dr.async_get(self._hass).async_get(self._device_id)
        name = (device and (device.name_by_user or device.name)) or "?"
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            f"{trouble}_{self._device_id}",
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=trouble.value,
            translation_placeholders={
                "meter": as_markdown_text(name),
                "loads": ", ".join(as_markdown_text(load.name) for load in self.loads),
            },
        )
