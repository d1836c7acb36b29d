"""A fault in one line: "12 March 2026, 14:00: 5,508 kWh booked, 0.4 used"."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_translations

from ...const import DOMAIN
from ...history.faults.fault import Kind
from ...util.text import MAX_LENGTH
from .findings import Item, local_time

_TEXTS = f"component.{DOMAIN}.selector.fault.options."


def name_of(hass: HomeAssistant, statistic_id: str) -> str:
    if state := hass.states.get(statistic_id):
        return state.name[:MAX_LENGTH]
    entry = er.async_get(hass).async_get(statistic_id)
    return (entry and entry.name) or statistic_id


class Wording:
    """In Home Assistant's language, since a dialog cannot translate such lines."""

    def __init__(self, hass: HomeAssistant, texts: dict[str, str]) -> None:
        self._hass = hass
        self._texts = texts

    @classmethod
    async def load(cls, hass: HomeAssistant) -> Wording:
        language = hass.config.language
        return cls(
            hass, await async_get_translations(hass, language, "selector", {DOMAIN})
        )

    def line(self, item: Item) -> str:
        first, (start, booked, right) = item.first, item.amounts
        count = len(item.findings)
        if count > 1:
            when = self._text("several", count=str(count), day=self._day(start))
        elif first.kind is Kind.WRONG_SCALE and first.end - start > 86400:
            when = self._text(
                "period", day=self._day(start), last=self._day(first.end - 1)
            )
        else:
            when = f"{self._day(start)}, {local_time(start):%H:%M}"
        line = self._text(
            "line" if right or count > 1 else "line_without_use",
            name=name_of(self._hass, first.series.statistic_id),
            when=when,
            booked=f"{self._number(booked)} {first.series.unit}",
            right=self._number(right),
        )
        return line if first.certain else self._text("uncertain", line=line)

    def _text(self, key: str, **values: str) -> str:
        return self._texts[_TEXTS + key].format(**values)

    def _day(self, timestamp: float) -> str:
        when = local_time(timestamp)
        month = self._text("months").split()[when.month - 1]
        return self._text("day", day=str(when.day), month=month, year=str(when.year))

    def _number(self, amount: float) -> str:
        thousands, point = (each for each in self._text("number") if not each.isdigit())
        digits = (
            f"{amount:,.0f}" if abs(amount) >= 100 else f"{round(amount, 3) + 0:.3g}"
        )
        return digits.translate({ord(","): thousands, ord("."): point})
