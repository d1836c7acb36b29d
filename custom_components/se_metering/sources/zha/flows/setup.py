"""The steps that set up the one entry for ZHA, and those that add a meter to it."""

from collections.abc import Iterable
from types import MappingProxyType
from typing import Any

from homeassistant.config_entries import (
    SOURCE_USER,
    ConfigFlow,
    ConfigFlowContext,
    ConfigFlowResult,
    ConfigSubentry,
    ConfigSubentryData,
    ConfigSubentryFlow,
    FlowType,
    SubentryFlowContext,
    SubentryFlowResult,
)
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers.selector import (
    BooleanSelector,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
import voluptuous as vol

from ....const import CONF_SKIPPED, CONF_SOURCE, SUBENTRY_METER, ZHA_DOMAIN
from ....features.handover.feature import KEEP_HISTORY
from ....meter.meter import Meter
from ....meter.readings import summary
from ....meter.scheduler import Scheduler
from ....meter.settings import PROTECT, Settings
from ....runtime.hub import meter_title
from ..radio.endpoints import MeterEndpoint
from ..radio.gateway import all_meter_endpoints, running_gateway
from ..radio.link import ZhaLink
from ..registry import zha_device
from ..whole_home import PROTECT_NEW_METERS
from .pairing import PairingSteps

TITLE = "SE Metering"
PAIR = "pair"


class SetupSteps(PairingSteps[ConfigFlowContext, ConfigFlowResult, str], ConfigFlow):
    def __init__(self) -> None:
        self._offered: set[str] = set()
        self._skipped: set[str] = set()
        self._wishes = {PROTECT: True, KEEP_HISTORY: False}

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if self._is_set_up():
            return self.async_abort(reason="single_instance_allowed")
        if user_input is not None:
            self._skipped = self._offered - set(user_input.get("meters", ()))
            self._wishes = {k: user_input.get(k, v) for k, v in self._wishes.items()}
            return (
                await self.async_step_pair() if user_input["pair"] else self._create()
            )
        if not self.hass.config_entries.async_entries(ZHA_DOMAIN, include_ignore=False):
            return await self.async_step_no_zha()
        if running_gateway(self.hass) is None:
            return await self.async_step_zha_not_running()
        options = _as_options(self.hass, _found_meters(self.hass))
        self._offered = {option["value"] for option in options}
        fields: dict[vol.Marker, Any] = {}
        if options:
            chosen = [
                each["value"] for each in options if each["value"] not in self._skipped
            ]
            config = SelectSelectorConfig(
                options=options, multiple=True, mode=SelectSelectorMode.LIST
            )
            fields[vol.Optional("meters", default=chosen)] = SelectSelector(config)
            for key, wish in self._wishes.items():
                fields[vol.Optional(key, default=wish)] = BooleanSelector()
        for key in ("pair", "gateway"):
            fields[vol.Optional(key, default=False)] = BooleanSelector()
        return self.async_show_form(
            step_id="user" if options else "no_meters", data_schema=vol.Schema(fields)
        )

    async def async_step_no_meters(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self.async_step_user(user_input)

    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        return await self.async_step_user()

    async def async_step_zha_not_running(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        if user_input is None:
            return self.async_show_form(step_id="zha_not_running")
        return self._create()

    async def async_step_no_zha(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """ZHA's flow never returns to ours, so our entry is made first and waits."""
        if user_input is None:
            return self.async_show_form(step_id="no_zha")
        zha = await self.hass.config_entries.flow.async_init(
            ZHA_DOMAIN, context={"source": SOURCE_USER}
        )
        ended = zha["type"] is FlowResultType.ABORT
        return self._create(None if ended else (FlowType.CONFIG_FLOW, zha["flow_id"]))

    def _is_set_up(self) -> bool:
        entries = self._async_current_entries(include_ignore=False)
        return any(CONF_SOURCE not in each.data for each in entries)

    def _create(
        self, next_flow: tuple[FlowType, str] | None = None
    ) -> ConfigFlowResult:
        if self._is_set_up():
            return self.async_abort(reason="single_instance_allowed")
        subentries = [
            ConfigSubentryData(
                data={key: True for key, wish in self._wishes.items() if wish},
                subentry_type=SUBENTRY_METER,
                title=_title_of(self.hass, meter),
                unique_id=str(meter.id),
            )
            for meter in _found_meters(self.hass)
            if str(meter.id) not in self._skipped
        ]
        return self.async_create_entry(
            title=TITLE,
            data={CONF_SKIPPED: sorted(self._skipped)},
            options={PROTECT_NEW_METERS: any(self._wishes.values())},
            subentries=subentries,
            next_flow=next_flow,
        )


class AddMeterSteps(
    PairingSteps[SubentryFlowContext, SubentryFlowResult, tuple[str, str]],
    ConfigSubentryFlow,
):
    def _not_adopted(self, meters: list[Meter]) -> dict[str, Meter]:
        adopted = {each.unique_id for each in self._get_entry().subentries.values()}
        return {
            str(meter.id): meter for meter in meters if str(meter.id) not in adopted
        }

    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        if running_gateway(self.hass) is None:
            return self.async_abort(reason="zha_not_running")
        free = self._not_adopted(_found_meters(self.hass))
        if user_input is None and free:
            options = _as_options(self.hass, free.values())
            options.append(SelectOptionDict(value=PAIR, label=PAIR))
            config = SelectSelectorConfig(
                options=options, translation_key="meter", mode=SelectSelectorMode.LIST
            )
            field = vol.Required("meter", default=options[0]["value"])
            schema = vol.Schema({field: SelectSelector(config)})
            return self.async_show_form(step_id="user", data_schema=schema)
        if user_input is None or user_input["meter"] == PAIR:
            return await self.async_step_pair()
        if (meter := free.get(user_input["meter"])) is None:
            return self.async_abort(reason="already_configured")
        return self.async_create_entry(
            title=_title_of(self.hass, meter), data={}, unique_id=str(meter.id)
        )

    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> SubentryFlowResult:
        meters = [_peek(endpoint) for endpoint in self._paired]
        meters = [meter for meter in meters if meter.holds_a_value] or meters[:1]
        # The entry has adopted them already, unless it is set not to.
        for unique_id, meter in self._not_adopted(meters).items():
            subentry = ConfigSubentry(
                data=MappingProxyType({}),
                subentry_type=SUBENTRY_METER,
                title=_title_of(self.hass, meter),
                unique_id=unique_id,
            )
            self.hass.config_entries.async_add_subentry(self._get_entry(), subentry)
        return self.async_abort(
            reason="paired", description_placeholders={"reading": summary(meters[0])}
        )


def _peek(endpoint: MeterEndpoint) -> Meter:
    """A meter as ZHA last heard it. Nothing goes on air."""
    meter = Meter(endpoint.id, Scheduler(), Settings())
    ZhaLink(endpoint, meter, lambda _cluster: None).take_from_cache(any_age=True)
    return meter


def _found_meters(hass: HomeAssistant) -> list[Meter]:
    """ZHA's meters, without the empty slots for sub-meters."""
    meters = map(_peek, all_meter_endpoints(running_gateway(hass)))
    return [meter for meter in meters if meter.holds_a_value]


def _title_of(hass: HomeAssistant, meter: Meter) -> str:
    return meter_title(zha_device(hass, meter.id.ieee), meter)


def _as_options(hass: HomeAssistant, meters: Iterable[Meter]) -> list[SelectOptionDict]:
    options = [
        SelectOptionDict(
            value=str(meter.id), label=f"{_title_of(hass, meter)}: {summary(meter)}"
        )
        for meter in meters
    ]
    return sorted(options, key=lambda option: option["label"].casefold())
