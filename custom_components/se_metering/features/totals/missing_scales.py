"""Tells the user of a meter that counts but shows no number, and leads to the field."""

import asyncio
from collections.abc import Mapping
from typing import Any

from homeassistant.components.repairs import FlowType, RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import SOURCE_RECONFIGURE

from ...const import SUBENTRY_METER
from ...history.series import DAY, HOUR
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.scaling import MAIN_SCALE
from ...meter.zcl.link import ZclLink
from ...runtime.feature import Feature
from ...runtime.hub import Hub
from ...runtime.issues import MeterFixFlow, clear_issue, raise_issue
from ...util.cleanup import Cleanup

KIND = "no_scale"
ANSWERED = 30
"""Seconds. A meter that is starting up may state rubbish for a moment."""


def _patience(meter: Meter) -> float:
    """A scale that has yet to be read is waited for."""
    known, link = meter.known, meter.link
    if not isinstance(link, ZclLink) or all(
        each in known.values or each in known.unsupported for each in MAIN_SCALE
    ):
        return ANSWERED
    return DAY if link.sleepy else HOUR


class _ToSettings(MeterFixFlow):
    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        if user_input is None:
            return await super().async_step_confirm()
        if (found := self._found()) is None:
            return self.async_abort(reason="not_loaded")
        hub, meter = found
        form = await self.hass.config_entries.subentries.async_init(
            (hub.entry.entry_id, SUBENTRY_METER),
            context={
                "source": SOURCE_RECONFIGURE,
                "subentry_id": hub.subentry(meter.id).subentry_id,
            },
        )
        # Not an entry: the repair stays until the meter has a number.
        return self.async_abort(
            reason="to_settings",
            next_flow=(FlowType.CONFIG_SUBENTRIES_FLOW, form["flow_id"]),
        )


class MissingScales(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._waits: dict[MeterId, float] = {}

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self._waits.pop(meter.id, None)
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        if meter.scale():
            self._waits.pop(meter.id, None)
            meter.tasks.cancel(self)
            clear_issue(self.hub, KIND, meter.id)
        elif meter.link and meter.holds_a_value:
            seconds = _patience(meter)
            if self._waits.get(meter.id) != seconds:
                self._waits[meter.id] = seconds
                meter.tasks.start(self._tell(meter, seconds), self)

    async def _tell(self, meter: Meter, seconds: float) -> None:
        await asyncio.sleep(seconds)
        raise_issue(self.hub, KIND, meter, {})

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return _ToSettings() if data.get("kind") == KIND else None
