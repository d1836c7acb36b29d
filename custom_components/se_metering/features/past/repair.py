"""The one repair that lists the faults, and fixes those that the user ticks."""

from dataclasses import dataclass
from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er, issue_registry as ir
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.translation import async_get_translations
import voluptuous as vol

from ...const import DOMAIN
from ...history.faults.fault import Kind
from ...history.series import DAY
from ...util.text import MAX_LENGTH
from .auditor import Auditor
from .findings import RepairLine, items_of, local_time

ISSUE = "spoiled_statistics"
_TEXTS = f"component.{DOMAIN}.selector.fault.options."


@callback
def update_issue(auditor: Auditor) -> None:
    if not any(report.findings for report in auditor.reports.values()):
        ir.async_delete_issue(auditor.hass, DOMAIN, ISSUE)
        return
    ir.async_create_issue(
        auditor.hass,
        DOMAIN,
        ISSUE,
        is_fixable=True,
        severity=ir.IssueSeverity.WARNING,
        translation_key=ISSUE,
    )


def name_of(hass: HomeAssistant, statistic_id: str) -> str:
    if state := hass.states.get(statistic_id):
        return state.name[:MAX_LENGTH]
    entry = er.async_get(hass).async_get(statistic_id)
    return (entry and entry.name) or statistic_id


@dataclass(frozen=True, slots=True)
class _Wording:
    """A fault in one line: "12 March 2026, 14:00: 5,508 kWh booked, 0.4 used"."""

    hass: HomeAssistant
    texts: dict[str, str]

    def line(self, item: RepairLine) -> str:
        first, (start, booked, right) = item.first, item.amounts
        count = len(item.findings)
        if count > 1:
            when = self._text("several", count=str(count), day=self._day(start))
        elif first.kind is Kind.WRONG_SCALE and first.end - start > DAY:
            when = self._text(
                "period", day=self._day(start), last=self._day(first.end - 1)
            )
        else:
            when = f"{self._day(start)}, {local_time(start):%H:%M}"
        line = self._text(
            "line" if right or count > 1 else "line_without_use",
            name=name_of(self.hass, item.series.statistic_id),
            when=when,
            booked=f"{self._number(booked)} {item.series.unit}",
            right=self._number(right),
        )
        return line if first.certain else self._text("uncertain", line=line)

    def _text(self, key: str, **values: str) -> str:
        return self.texts[_TEXTS + key].format(**values)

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


class FixFaults(RepairsFlow):
    def __init__(self, auditor: Auditor) -> None:
        self._auditor = auditor
        self._items: dict[str, RepairLine] = {}
        self._ticks: dict[str, bool] = {}
        """As last submitted, so that a form that is shown again keeps them."""
        self._was_warned = False

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return await self._show_faults()

    async def _show_faults(self, error: str | None = None) -> RepairsFlowResult:
        self._items = {
            item.first.id: item
            for _, report in sorted(self._auditor.reports.items())
            for item in items_of(report.series, report.findings)
        }
        if not self._items:
            return self.async_abort(reason="no_faults")
        # A dialog cannot translate such lines, so they are in the home's language.
        language = self.hass.config.language
        texts = await async_get_translations(self.hass, language, "selector", {DOMAIN})
        options = [
            SelectOptionDict(value=key, label=_Wording(self.hass, texts).line(item))
            for key, item in self._items.items()
        ]
        ticked = [
            key
            for key, item in self._items.items()
            if self._ticks.get(key, item.first.certain)
        ]
        ticks = SelectSelector(
            SelectSelectorConfig(
                options=options, multiple=True, mode=SelectSelectorMode.LIST
            )
        )
        return self.async_show_form(
            step_id="choose",
            data_schema=vol.Schema({vol.Optional("faults", default=ticked): ticks}),
            errors={"base": error} if error else None,
        )

    async def async_step_choose(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        if user_input is None:
            return await self._show_faults()
        auditor, items = self._auditor, self._items
        ticked = [items[key] for key in user_input["faults"]]
        self._ticks = {key: key in user_input["faults"] for key in items}
        if not ticked and not self._was_warned:
            self._was_warned = True
            return await self._show_faults("nothing_ticked")
        chosen = {each for item in ticked for each in item.ids}
        try:
            fix_id, _ = await auditor.fix([*{item.series for item in ticked}], chosen)
            await auditor.leave({f for i in items.values() for f in i.ids} - chosen)
            await self._review()
        except HomeAssistantError as error:
            if error.translation_key != "stale_fault":
                return await self._show_faults("not_written")
            await self._review()
            return await self._show_faults("changed")
        if fix_id is None:
            # Home Assistant would call a flow that ends otherwise "repaired".
            return self.async_abort(reason="left_alone")
        return self.async_show_form(
            step_id="done", description_placeholders={"fix_id": fix_id}, last_step=True
        )

    async def async_step_done(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        # Home Assistant deletes the issue after this, whatever is found meanwhile.
        self.hass.loop.call_soon(update_issue, self._auditor)
        return self.async_create_entry(data={})

    async def _review(self) -> None:
        for series in {item.series for item in self._items.values()}:
            await self._auditor.review(series)
