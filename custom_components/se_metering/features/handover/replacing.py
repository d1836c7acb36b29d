"""Lets a new meter carry on under the entity id and statistics of the one before."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
import time

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import (
    config_validation as cv,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.util import dt as dt_util
import voluptuous as vol

from ...history.merging import Successor
from ...history.series import DAY
from ...history.sums import FIVE_MINUTES, Sums
from ...meter.meter import Meter
from ...meter.tally import period_of
from ...protocol.attributes import SUMMATION_DELIVERED
from ...runtime.actions import Action, ActionCall, Response, register
from ...runtime.entity_sync import enable_quietly
from ...runtime.feature import Feature
from ...runtime.fields import Fields
from ...runtime.hub import Hub
from ...runtime.settings import Setting
from ...statistics.ledger import get_ledger
from ...statistics.recorder import has_recorder, sensor_id, total_id
from ...statistics.reshaping import Fork, sums_in
from ...statistics.tables import Tables, reading, unit_factor
from ...units import BASE_UNITS
from ...util.text import as_markdown_text
from .feature import Handovers

REPLACES = "replaces"


@dataclass(frozen=True, slots=True)
class _Choice:
    label: str
    unit: str | None


async def _continue_history(call: ActionCall) -> Response:
    replacements, old = call.feature(Replacements), call.data["statistic_id"]
    if reason := await replacements.refusal(call.meter, old):
        raise call.invalid(reason, statistic_id=old)
    return {"fix_id": await replacements.async_continue(call.meter, old)}


class Replacements(Feature):
    def __init__(self, hub: Hub, handovers: Handovers) -> None:
        super().__init__(hub)
        self._handovers = handovers
        self._choices: dict[str, _Choice] = {}

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        fields: Fields = {
            vol.Required("statistic_id"): vol.All(cv.string, vol.Length(max=255))
        }
        register(
            hass,
            Action(
                name="continue_history",
                run=_continue_history,
                fields=fields,
                admin=True,
                on_air=False,
            ),
        )

    async def async_find_choices(self) -> None:
        """The totals that have statistics, for `settings` to offer."""
        hass = self.hass
        found = await reading(hass, Tables.find_all) if has_recorder(hass) else []
        self._choices = {
            each.id: _Choice(_label(hass, each.id, each.metadata["name"]), each.unit)
            for each in found
            if each.metadata["has_sum"]
            and (":" in each.id or each.id.startswith(f"{Platform.SENSOR}."))
        }

    def settings(self, meter: Meter) -> Iterator[Setting]:
        options = [
            SelectOptionDict(value=name, label=choice.label)
            for name, choice in self._choices.items()
            if not self._misfit(meter, name) and name not in self._own(meter)
        ]
        config = SelectSelectorConfig(
            options=options, mode=SelectSelectorMode.DROPDOWN, sort=True
        )
        applies = bool(options) and SUMMATION_DELIVERED in meter.known.guards
        yield Setting("totals", REPLACES, _AnyTotal(config), applies, stored=False)

    async def async_check_settings(self, meter: Meter, after: Meter) -> dict[str, str]:
        old = after.settings.data.get(REPLACES)
        reason = old and await self.refusal(after, old)
        return {REPLACES: reason} if reason else {}

    def _own(self, meter: Meter) -> list[str | None]:
        """Ours, and the new device's other sensor, which may have got the old id."""
        ours = sensor_id(self.hass, meter.id, SUMMATION_DELIVERED)
        return [ours, self.hub.source.sensors_of(meter).get(SUMMATION_DELIVERED)]

    def _misfit(self, meter: Meter, old: str) -> str | None:
        hass, scale, own = self.hass, meter.scale(), self._own(meter)
        if not own[0] or not scale:
            return "replaces_too_early"
        if (choice := self._choices.get(old)) is None:
            return "replaces_no_total"
        entry, device = er.async_get(hass).async_get(old), self.hub.device(meter.id)
        if entry and device and entry.device_id == device.id and old not in own:
            return "replaces_itself"
        if not unit_factor(choice.unit, BASE_UNITS[scale.dimension]):
            return "replaces_other_unit"
        if ":" not in old and not entry and not hass.states.async_available(old):
            return "replaces_in_use"
        return None

    async def refusal(self, meter: Meter, old: str) -> str | None:
        await self.async_find_choices()
        if (reason := self._misfit(meter, old)) or old in self._own(meter):
            return reason
        if (state := self.hass.states.get(old)) is None:
            return None
        try:
            shown = float(state.state)
        except ValueError:
            return None
        # A plug that was pulled out looks available for hours, but counts no more.
        now, (theirs, ours) = time.time(), await self._both(meter, old)
        first = ours.index(self._created_at(meter))
        used = (ours.rows[e].end for e in range(first, len(ours.rows)) if ours.use(e))
        since = max(next(used, now - 2 * FIVE_MINUTES), now - DAY)
        last = theirs.state_before(len(theirs.rows))
        unit = state.attributes.get("unit_of_measurement")
        shown *= unit_factor(unit, self._choices[old].unit) or 1
        has_moved = last is not None and abs(shown - (last.state or 0)) > 1e-6
        is_running = has_moved or theirs.sum_at(now) != theirs.sum_at(since)
        return "replaces_running" if is_running else None

    def _created_at(self, meter: Meter) -> float:
        """A new device may have got the entity id, and the rows, of a deleted one."""
        entry = er.async_get(self.hass).async_get(
            str(total_id(self.hass, meter, SUMMATION_DELIVERED))
        )
        return entry.created_at.timestamp() if entry else 0

    async def _both(self, meter: Meter, old: str) -> tuple[Sums, Sums]:
        """The old total's rows and ours, in the unit of the old."""
        names = old, str(total_id(self.hass, meter, SUMMATION_DELIVERED))
        unit = self._choices[old].unit

        def read(tables: Tables) -> tuple[Sums, Sums]:
            theirs, ours = (sums_in(tables.find(name), unit) for name in names)
            return theirs, ours

        return await reading(self.hass, read)

    async def async_preview(self, meter: Meter, old: str) -> dict[str, str]:
        """Placeholders for what would happen. It has passed `refusal`."""
        theirs, ours = await self._both(meter, old)
        is_same = ":" in old or old in self._own(meter)
        rule = Successor(is_same, self._created_at(meter))
        added = sum(rule.amounts(theirs, ours).values()) if theirs.rows else 0
        until = dt_util.as_local(dt_util.utc_from_timestamp(theirs.last_used()))
        amount = partial(_in_words, self._choices[old].unit)
        return {
            "old": as_markdown_text(self._choices[old].label),
            "entity_id": str(self._own(meter)[0]) if ":" in old else old,
            "history": amount(theirs.sum_at(time.time())),
            "until": f"{until:%Y-%m-%d %H:%M}",
            "added": amount(added),
        }

    async def async_continue(self, meter: Meter, old: str) -> str | None:
        """Return the id that undoes it; None for a takeover, which a setting undoes."""
        ours, sibling = self._own(meter)
        if old == sibling and self.hub.source.HAS_SIBLINGS:
            await self._handovers.async_take([meter])
        if old in (ours, sibling):
            return None
        if SUMMATION_DELIVERED in meter.unshown:
            await self._show_own_total(meter, str(ours))
        return await self._handovers.async_replace(meter, SUMMATION_DELIVERED, old)

    async def _show_own_total(self, meter: Meter, ours: str) -> None:
        """With the history of the protected sensor that has stood in for it."""
        theirs, known = meter.protected[SUMMATION_DELIVERED], meter.known
        unit = BASE_UNITS[known.guards[SUMMATION_DELIVERED].dimension]
        fork = Fork(ours, theirs, self._created_at(meter), unit)
        await get_ledger(self.hass).reshape(fork)
        enable_quietly(self.hass, ours)
        meter.changed.emit()
        await self.hub.entity_sync.async_wait()
        tally = known.tallies.get(SUMMATION_DELIVERED)
        if tally and (protection := known.protections.get(SUMMATION_DELIVERED)):
            # No row has the last minutes yet.
            used, start = protection.tally.used_since, period_of(time.time())
            tally.shown[start] = used(start)
            tally.shown[start - FIVE_MINUTES] = used(start - FIVE_MINUTES) - used(start)


class _AnyTotal(SelectSelector):
    """Lets what is not offered through, for a refusal that says why."""

    def __call__(self, data: object) -> str:
        return cv.string(data)


def _label(hass: HomeAssistant, statistic_id: str, title: str | None) -> str:
    """Many sensors have one name, and only their devices tell them apart."""
    if entry := er.async_get(hass).async_get(statistic_id):
        device = dr.async_get(hass).async_get(entry.device_id or "")
        owner = device.name_by_user or device.name if device else None
        title = ": ".join(filter(None, (owner, entry.name or entry.original_name)))
    return f"{title} ({statistic_id})" if title else statistic_id


def _in_words(unit: str | None, amount: float) -> str:
    return f"{round(amount, 3):.12g} {unit or ''}".strip()
