"""Repair issues about one meter, and the fix flows that ask one question."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any

from homeassistant.components.repairs import ConfirmRepairFlow, RepairsFlowResult
from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..util.text import as_markdown_text
from .hub import Hub, loaded_hubs


def issue_id(kind: str, meter_id: MeterId, hub: Hub) -> str:
    # Issue ids are part of a diagnostics download, which must hold no address.
    return f"{kind}_{hub.anonymous_id(meter_id)}"


@callback
def raise_issue(
    hub: Hub,
    kind: str,
    meter: Meter,
    placeholders: dict[str, str],
    *,
    about: str = "",
    is_error: bool = False,
    **data: int,
) -> None:
    """An error has no fix flow, and is raised anew after a restart if it lasts."""
    ir.async_create_issue(
        hub.hass,
        DOMAIN,
        issue_id(kind + about, meter.id, hub),
        data={"kind": kind, "meter": hub.anonymous_id(meter.id), **data},
        is_fixable=not is_error,
        is_persistent=not is_error,
        severity=ir.IssueSeverity.ERROR if is_error else ir.IssueSeverity.WARNING,
        translation_key=kind,
        translation_placeholders={
            "meter": as_markdown_text(hub.title(meter)),
            **placeholders,
        },
    )


@callback
def clear_issue(hub: Hub, kind: str, meter_id: MeterId) -> None:
    ir.async_delete_issue(hub.hass, DOMAIN, issue_id(kind, meter_id, hub))


@callback
def issue_data(hub: Hub, kind: str, meter_id: MeterId) -> Mapping[str, Any]:
    """That of the open issue; empty without one."""
    issues = ir.async_get(hub.hass)
    issue = issues.async_get_issue(DOMAIN, issue_id(kind, meter_id, hub))
    return (issue and issue.data) or {}


class MeterFixFlow(ConfirmRepairFlow):
    """Looks its meter up when it acts, as the entry may have reloaded meanwhile."""

    def _found(self) -> tuple[Hub, Meter] | None:
        for hub in loaded_hubs(self.hass):
            for meter in hub.meters.values():
                if hub.anonymous_id(meter.id) == (self.data or {}).get("meter"):
                    return hub, meter
        return None

    @property
    def _placeholders(self) -> dict[str, str] | None:
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        return issue.translation_placeholders if issue else None


class MenuFix(MeterFixFlow):
    """Each choice is a step of its name. One that returns a reason aborts with it."""

    def __init__(self, **choices: Callable[[Hub, Meter], str | None]) -> None:
        self._names = list(choices)
        for name, choice in choices.items():
            setattr(self, f"async_step_{name}", partial(self._choose, choice))

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self.async_show_menu(
            step_id="init",
            menu_options=self._names,
            description_placeholders=self._placeholders,
        )

    async def _choose(
        self, choice: Callable[[Hub, Meter], str | None], _user_input: object
    ) -> RepairsFlowResult:
        found = self._found()
        if reason := choice(*found) if found else "not_loaded":
            return self.async_abort(reason=reason)
        return self.async_create_entry(data={})


class ConfirmFix(MeterFixFlow):
    def __init__(self, fix: Callable[[Hub, Meter], Awaitable[None]]) -> None:
        self._fix = fix

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        if user_input is not None:
            if (found := self._found()) is None:
                return self.async_abort(reason="not_loaded")
            await self._fix(*found)
        return await super().async_step_confirm(user_input)
