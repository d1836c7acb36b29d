"""The setting that says what a fall of a total means, and the repair that offers it."""

from collections.abc import Iterator, Mapping
from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult

from ...meter.guard import CounterKind
from ...meter.meter import Meter
from ...meter.scaling import COUNTER
from ...runtime.feature import Feature
from ...runtime.issues import MeterFixFlow, clear_issue, raise_issue
from ...runtime.settings import Setting, choice

KIND = "counter_kind"


def suggestion(meter: Meter) -> CounterKind | None:
    """What a register's falls look like, unless the user has said what they are."""
    if COUNTER in meter.settings.data:
        return None
    doubts = (guard.doubts for guard in meter.known.guards.values() if guard.doubts)
    return next(filter(None, (each.suggests for each in doubts)), None)


class Counters(Feature):
    def settings(self, meter: Meter) -> Iterator[Setting]:
        yield Setting("totals", COUNTER, choice(COUNTER, map(str, CounterKind)))

    def fix_flow(self, issue_id: str, data: Mapping[str, Any]) -> RepairsFlow | None:
        return _Choice() if data.get("kind") == KIND else None

    def meter_changed(self, meter: Meter) -> None:
        # It stays through the weeks in which a valve is shut, or the sun is low.
        if suggested := suggestion(meter):
            raise_issue(self.hub, KIND, meter, {}, net=suggested is CounterKind.NET)
        elif COUNTER in meter.settings.data:
            clear_issue(self.hub, KIND, meter.id)


class _Choice(MeterFixFlow):
    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        options = [CounterKind.RESTARTS, CounterKind.NET]
        if (self.data or {}).get("net"):
            options.reverse()
        return self.async_show_menu(
            step_id="init",
            menu_options=[*map(str, (*options, CounterKind.LIFETIME))],
            description_placeholders=self._placeholders,
        )

    async def async_step_restarts(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self._save({COUNTER: CounterKind.RESTARTS.value})

    async def async_step_net(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self._save({COUNTER: CounterKind.NET.value})

    async def async_step_lifetime(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self._save({COUNTER: CounterKind.LIFETIME.value})

    def _save(self, settings: dict[str, str]) -> RepairsFlowResult:
        if (found := self._found()) is None:
            return self.async_abort(reason="not_loaded")
        hub, meter = found
        subentry = hub.subentry(meter.id)
        self.hass.config_entries.async_update_subentry(
            hub.entry, subentry, data={**subentry.data, **settings}
        )
        return self.async_create_entry(data={})
