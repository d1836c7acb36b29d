"""The one repair that lists the faults, and fixes those that the user ticks."""

from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ...const import DOMAIN
from .auditor import Auditor
from .findings import Item, items_of
from .wording import Wording

ISSUE = "spoiled_statistics"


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


class FixFaults(RepairsFlow):
    def __init__(self, auditor: Auditor) -> None:
        self._auditor = auditor
        self._items: dict[str, Item] = {}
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
            for item in items_of(report.findings)
        }
        if not self._items:
            return self.async_abort(reason="no_faults")
        wording = await Wording.load(self.hass)
        options = [
            SelectOptionDict(value=key, label=wording.line(item))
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
            fix_id, _ = await auditor.fix(
                list({i.first.series for i in ticked}), chosen
            )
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
        for series in {item.first.series for item in self._items.values()}:
            await self._auditor.review(series)
