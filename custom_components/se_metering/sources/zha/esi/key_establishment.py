"""Answers key establishment, once the user has switched that on."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
import logging
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
import voluptuous as vol

from ....meter.meter import Meter
from ....protocol.cbke import Credentials
from ....protocol.datatypes import DataType
from ....protocol.key_establishment import (
    KEY_ESTABLISHMENT_CLUSTER as CLUSTER,
    SUITES_ATTRIBUTE,
    Step,
)
from ....protocol.zcl import SMART_ENERGY_PROFILE, Record, Status
from ....runtime.hub import Hub
from ..radio.link_keys import takes_link_keys, write_link_key
from ..radio.profile import may_be_smart_energy
from .attributes import answer_question, is_question
from .certificate_store import CertificateStore
from .certificates import CONF_ENABLED, FIELDS, FormError, take_certificates
from .endpoint import Incoming
from .feature import EsiEndpoint, EsiFeature
from .key_exchange import Peer, Responder

_LOGGER = logging.getLogger(__name__)


class KeyEstablishment(EsiFeature):
    def __init__(self, hub: Hub, endpoint: EsiEndpoint) -> None:
        super().__init__(hub, endpoint)
        self.credentials: Mapping[int, Credentials] = {}
        self._responder = Responder(self._usable, hub.tasks.create)
        self._while_enabled = ExitStack()
        self._enabled = False
        self._asked_while_off = 0

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        return FIELDS

    @classmethod
    async def async_take_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        if was_enabled := entry.options.get(CONF_ENABLED, False):
            options.setdefault(CONF_ENABLED, True)
        try:
            held = await take_certificates(hass, options, was_enabled=was_enabled)
        except FormError as error:
            return dict([error.args])
        if entry.state is ConfigEntryState.LOADED:
            entry.runtime_data.feature(cls).credentials = held
        return {}

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await hass.async_add_executor_job(CertificateStore(hass).save, {})

    async def async_start(self, stack: ExitStack) -> None:
        store = CertificateStore(self.hass)
        self.credentials = await self.hass.async_add_executor_job(store.load)
        stack.callback(self._while_enabled.close)
        stack.callback(self._esi.listen([CLUSTER], self._on_frame))
        stack.callback(self._radio.detaching.subscribe(self._responder.cancel))
        self.options_changed()

    def options_changed(self) -> None:
        enabled = bool(self.hub.entry.options.get(CONF_ENABLED))
        if enabled and not self._enabled:
            self._while_enabled.callback(self._responder.cancel)
            self._while_enabled.callback(
                self._esi.directory.advertise(
                    servers=[CLUSTER], profiles=[SMART_ENERGY_PROFILE]
                )
            )
        elif not enabled:
            self._while_enabled.close()
        self._enabled = enabled

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        if meter:
            return {}
        return {
            CONF_ENABLED: {
                "enabled": self._enabled,
                "suites_uploaded": sorted(self.credentials),
                "suites_usable_on_this_stick": sorted(self._usable()),
                "outcomes": dict(self._responder.outcomes),
                "asked_while_off": self._asked_while_off,
            }
        }

    def _usable(self) -> dict[int, Credentials]:
        """The stick may have been replaced since the upload."""
        if (app := self._radio.app) is None or not takes_link_keys(app):
            return {}
        return {
            suite: each
            for suite, each in self.credentials.items()
            if each.certificate.subject.hex(":") == str(app.state.node_info.ieee)
        }

    def _on_frame(self, incoming: Incoming) -> None:
        frame, route = incoming.frame, incoming.route
        if (
            frame.to_client
            or route.profile != SMART_ENERGY_PROFILE
            or not may_be_smart_energy(incoming.device)
        ):
            return
        if not self._enabled:
            if not self._asked_while_off:
                _LOGGER.warning(
                    "Device %s asks for key establishment, which is off in the options",
                    route.ieee,
                )
            self._asked_while_off += 1
            incoming.finish(Status.UNSUPPORTED_CLUSTER)
        elif is_question(frame):
            suites = Record(SUITES_ATTRIBUTE, DataType.ENUM16, self._responder.suites)
            incoming.reply(
                answer_question(frame, {suites.id: suites}, route.room(CLUSTER))
            )
        elif (
            frame.cluster_specific
            and frame.manufacturer is None
            and frame.command in Step
            and incoming.is_unicast
        ):
            incoming.swallow()
            peer = Peer(
                route.ieee,
                partial(self._esi.send, route, CLUSTER),
                partial(self._esi.reply, route, CLUSTER),
                partial(self._install, route.ieee),
            )
            self._responder.receive(peer, frame)
        else:
            incoming.finish(Status.UNSUP_CLUSTER_COMMAND)

    async def _install(self, ieee: str, key: bytes) -> None:
        radio = self._radio
        await write_link_key(self._esi.device(ieee).application, ieee, key)
        _LOGGER.info("Established a link key with %s", ieee)
        # Until now it has answered nothing, so all that was learnt of it is void.
        for endpoint in radio.endpoints():
            if endpoint.id.ieee == ieee:
                radio.found.emit(endpoint, True)
