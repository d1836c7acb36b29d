"""Installs the blueprints, and checks the automations that are made from them."""

from hashlib import sha256
import logging
from pathlib import Path
from typing import Any

from homeassistant.components import automation
from homeassistant.components.automation.const import DOMAIN as AUTOMATION
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import (
    ATTR_DEVICE_ID,
    EVENT_COMPONENT_LOADED,
    EVENT_HOMEASSISTANT_STARTED,
)
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er, selector
from homeassistant.util.file import write_utf8_file_atomic
import voluptuous as vol

from ...const import DOMAIN
from ...runtime.feature import Feature
from ...util.cleanup import Cleanup
from .needs import FastPollNeed
from .watch import Problem, TargetWatch, report

_LOGGER = logging.getLogger(__name__)

CONF_BLUEPRINTS = "blueprints"
SHIPPED = Path(__file__).parents[2] / "blueprints"
_CREDITS = ("credit_remaining", "emergency_credit_remaining")


def _stamped(text: str) -> str:
    """The first line tells later whether the rest is still as we wrote it."""
    digest = sha256(text.encode()).hexdigest()[:16]
    return f"# SE Metering updates this file until it is edited. {digest}\n{text}"


def _install(folder: Path, *, add: bool) -> None:
    for shipped in SHIPPED.glob("*.yaml"):
        path, new = folder / shipped.name, _stamped(shipped.read_text("utf-8"))
        if path.exists(follow_symlinks=False):
            old = path.read_text("utf-8", "replace") if path.is_file() else ""
            if old == new or old != _stamped(old.partition("\n")[2]):
                continue
        elif not add:
            continue
        folder.mkdir(parents=True, exist_ok=True)
        write_utf8_file_atomic(str(path), new)


async def _async_install(hass: HomeAssistant, *, add: bool) -> bool:
    folder = Path(hass.config.path("blueprints", AUTOMATION, DOMAIN))
    try:
        await hass.async_add_executor_job(lambda: _install(folder, add=add))
    except (OSError, HomeAssistantError) as error:
        _LOGGER.warning("The blueprints cannot be written to %s: %s", folder, error)
        return False
    return True


class _InputChecks:
    """For the blueprints that have none of our triggers, which check themselves."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._watches = Cleanup()

    def _made_from(self, name: str) -> list[str]:
        return automation.automations_with_blueprint(
            self._hass, f"{DOMAIN}/{name}.yaml"
        )

    @callback
    def run(self, event: Event[Any]) -> None:
        if event.data.get("component", AUTOMATION) != AUTOMATION:
            return
        hass, before, self._watches = self._hass, self._watches, Cleanup()
        for each in self._made_from("fast_poll_while_running"):
            target = {ATTR_DEVICE_ID: automation.devices_in_automation(hass, each)}
            watch = TargetWatch(hass, target, FastPollNeed({}))
            self._watches.callback(watch.stop)
            watch.start()
        before.close()
        problems = [
            Problem("not_a_credit", each, state.name)
            for each in self._made_from("notify_low_credit")
            if (state := hass.states.get(each)) and not self._has_credit(each)
        ]
        report(hass, self, problems)

    def _has_credit(self, automation_id: str) -> bool:
        registry = er.async_get(self._hass)
        entity_ids = automation.entities_in_automation(self._hass, automation_id)
        return any(
            # Another integration's sensor may be a credit for all we know.
            entry is None
            or entry.platform != DOMAIN
            or entry.translation_key in _CREDITS
            for entry in map(registry.async_get, entity_ids)
        )


class Blueprints(Feature):
    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        checks = _InputChecks(hass)
        for event in (
            automation.EVENT_AUTOMATION_RELOADED,
            EVENT_COMPONENT_LOADED,
            EVENT_HOMEASSISTANT_STARTED,
        ):
            hass.bus.async_listen(event, checks.run)
        await _async_install(hass, add=False)

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        return {vol.Optional(CONF_BLUEPRINTS): selector.BooleanSelector()}

    @classmethod
    async def async_take_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        """It is a request, and is not stored."""
        if options.pop(CONF_BLUEPRINTS, False) and not await _async_install(
            hass, add=True
        ):
            return {CONF_BLUEPRINTS: "blueprints_not_written"}
        return {}
