"""Hands each fixable issue to the feature that raised it."""

from typing import Any

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.core import HomeAssistant

from .runtime.hub import loaded_hubs


class _NotLoaded(RepairsFlow):
    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        return self.async_abort(reason="not_loaded")


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any] | None
) -> RepairsFlow:
    for feature in (each for hub in loaded_hubs(hass) for each in hub.features):
        if flow := feature.fix_flow(issue_id, data or {}):
            return flow
    return _NotLoaded()
