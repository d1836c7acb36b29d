"""Protects all of a home's meters in one step, and says which were left out."""

from contextlib import ExitStack
from functools import partial
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigSubentry
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv, issue_registry as ir
from homeassistant.helpers.selector import BooleanSelector
import voluptuous as vol

from ...const import DOMAIN, SUBENTRY_METER
from ...features.handover.feature import KEEP_HISTORY, Handovers, Refusal
from ...meter.link import MeterId
from ...meter.meter import Meter
from ...meter.settings import PROTECT
from ...runtime.actions import Response, require_hubs
from ...runtime.feature import Feature
from ...runtime.fields import several
from ...runtime.hub import Hub, hub_of_device
from ...runtime.rights import Right, register_action
from ...util.cleanup import Cleanup
from ...util.tasks import Timer
from ...util.text import as_markdown_text
from .registry import ZHA_SUFFIXES, zha_hub

PROTECT_NEW_METERS = "protect_new_meters"
GRACE = 60.0
"""Seconds that a meter gets to report, before it counts as left out."""


def _share(meter: Meter, attribute_id: int) -> None:
    if meter.link:
        meter.link.share(attribute_id)


def _protect(hass: HomeAssistant, entry: ConfigEntry, meter: ConfigSubentry) -> None:
    if not meter.data.get(KEEP_HISTORY):
        data = {**meter.data, PROTECT: True}
        hass.config_entries.async_update_subentry(entry, meter, data=data)


class WholeHome(Feature):
    def __init__(self, hub: Hub, handovers: Handovers) -> None:
        super().__init__(hub)
        self._handovers = handovers
        self._known = {each.unique_id for each in hub.entry.subentries.values()}
        self._timer = Timer(self._update_issues)
        self._waiting = False
        self._sharing: dict[MeterId, Cleanup] = {}

    @classmethod
    async def async_setup(cls, hass: HomeAssistant) -> None:
        register_action(
            hass,
            "take_over_history",
            _take_over_history,
            vol.Schema({vol.Optional(ATTR_DEVICE_ID): several(cv.string)}),
            needs=Right.ADMIN,
        )

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        keys = (PROTECT, PROTECT_NEW_METERS)
        return {vol.Optional(each, default=False): BooleanSelector() for each in keys}

    @classmethod
    async def async_take_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        if options.pop(PROTECT, False):
            for each in entry.get_subentries_of_type(SUBENTRY_METER):
                _protect(hass, entry, each)
        return {}

    def ready(self, stack: ExitStack) -> None:
        stack.callback(self._handovers.reconciled.subscribe(self._update_soon))
        stack.callback(self._timer.cancel)

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)
        if str(meter.id) in self._known:
            return
        self._known.add(str(meter.id))
        self._update_soon()
        if self.hub.entry.options.get(PROTECT_NEW_METERS):
            self.hub.tasks.start(self._protect_new(meter))

    def meter_changed(self, meter: Meter) -> None:
        """ZHA's sensor comes back with its cached value, which must not be old."""
        if not meter.settings.keep_history:
            self.meter_removed(meter.id)
        elif meter.id not in self._sharing:
            sharing = self._sharing[meter.id] = Cleanup()
            for each in ZHA_SUFFIXES:
                share = partial(_share, meter, each)
                sharing.callback(meter.watch(each, share, poll=False))

    def meter_removed(self, meter_id: MeterId) -> None:
        if sharing := self._sharing.pop(meter_id, None):
            sharing.close()

    async def _protect_new(self, meter: Meter) -> None:
        if meter.id in self.hub.meters:
            _protect(self.hass, self.hub.entry, self.hub.subentry(meter.id))

    async def async_protect(self, meters: list[Meter]) -> dict[Meter, Refusal | None]:
        """A meter that is merely out of reach follows when it is back."""
        ready = (None, Refusal.NO_VALUE)
        await self._handovers.async_take(
            [each for each in meters if self._handovers.refusal(each) in ready]
        )
        self._update_issues()
        return {each: self._handovers.obstacle(each) for each in meters}

    def _update_soon(self) -> None:
        if not self._waiting:
            self._waiting = True
            self._timer.set(GRACE)

    def _update_issues(self) -> None:
        self._waiting, hub = False, self.hub
        left: dict[Refusal | None, list[Meter]] = {}
        for meter in hub.meters.values():
            if meter.settings.keep_history:
                left.setdefault(self._handovers.obstacle(meter), []).append(meter)
        for reason in Refusal:
            issue_id = f"unprotected_{reason}_{hub.anonymous_id(None)}"
            if reason not in left:
                ir.async_delete_issue(self.hass, DOMAIN, issue_id)
                continue
            titles = sorted(as_markdown_text(hub.title(each)) for each in left[reason])
            listed = "\n".join(f"- {each}" for each in titles)
            ir.async_create_issue(
                self.hass,
                DOMAIN,
                issue_id,
                is_fixable=False,
                severity=ir.IssueSeverity.WARNING,
                translation_key=f"unprotected_{reason}",
                translation_placeholders={"meters": listed},
            )


async def _take_over_history(call: ServiceCall) -> Response:
    hubs, chosen = require_hubs(call.hass), call.data.get(ATTR_DEVICE_ID)
    for device_id in chosen or ():
        if hub_of_device(call.hass, device_id) is None:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="not_a_meter",
                translation_placeholders={"device_id": device_id},
            )
    taken: dict[str, None] = {}
    skipped: dict[str, str] = {}
    for hub in hubs:
        devices = {
            meter: device.id
            for meter in hub.meters.values()
            if (device := hub.device(meter.id))
            and (chosen is None or device.id in chosen)
        }
        reasons = {}
        if hub is zha_hub(call.hass):
            reasons = await hub.feature(WholeHome).async_protect(list(devices))
        for meter, device_id in devices.items():
            if reason := reasons.get(meter, Refusal.NO_SIBLING):
                skipped[device_id] = reason.value
            else:
                taken[device_id] = None
    return {
        "taken": list(taken),
        "skipped": [{"device_id": k, "reason": v} for k, v in skipped.items()],
    }
