"""Answers key establishment, once the user has uploaded a certificate for it."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
import logging
from pathlib import Path
import time
from typing import Any

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.json import save_json
from homeassistant.helpers.selector import (
    BooleanSelector,
    FileSelector,
    FileSelectorConfig,
)
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.json import load_json_object
import voluptuous as vol

from ....const import DOMAIN
from ....meter.meter import Meter
from ....protocol.cbke import (
    MAX_FILE_SIZE,
    Credentials,
    read_credentials,
    write_credentials,
)
from ....protocol.datatypes import DataType
from ....protocol.key_establishment import (
    KEY_ESTABLISHMENT_CLUSTER as CLUSTER,
    SUITES_ATTRIBUTE,
    KeyCommand,
)
from ....protocol.zcl import SMART_ENERGY_PROFILE, AttributeRecord, Status
from ....runtime.hub import Hub
from ..radio.esi import Incoming, MatchRequest, is_question
from ..radio.gateway import running_gateway
from ..radio.link_keys import takes_link_keys, write_link_key
from ..radio.profile import MAIN_ENDPOINT, may_be_smart_energy
from ..source import ZhaFeature, ZhaSource
from .key_exchange import Peer, Responder

_LOGGER = logging.getLogger(__name__)

CONF_ENABLED = "key_establishment"
CONF_FILE = "certificate"
CONF_FORGET = "forget_certificates"
VERSION = 1
KEY = f"{DOMAIN}.certificates"


class KeyEstablishment(ZhaFeature):
    def __init__(self, hub: Hub, source: ZhaSource) -> None:
        super().__init__(hub, source)
        self.credentials: Mapping[int, Credentials] = {}
        self._responder = Responder(self._usable, hub.tasks.create)
        self._asked_while_off = 0

    @classmethod
    def option_fields(cls) -> dict[vol.Marker, Any]:
        return {
            vol.Optional(CONF_ENABLED): BooleanSelector(),
            vol.Optional(CONF_FILE): FileSelector(FileSelectorConfig(accept="*")),
            vol.Optional(CONF_FORGET): BooleanSelector(),
        }

    @classmethod
    async def async_take_options(
        cls, hass: HomeAssistant, entry: ConfigEntry, options: dict[str, Any]
    ) -> dict[str, str]:
        if was_enabled := entry.options.get(CONF_ENABLED, False):
            options.setdefault(CONF_ENABLED, True)
        try:
            held = await _take_certificates(hass, options, was_enabled=was_enabled)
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
        self._esi.finders.append(self._find)
        self._esi.listen([CLUSTER], self._on_frame)
        self._radio.detaching.subscribe(self._responder.cancel)

    def options_changed(self) -> None:
        if not self._enabled:
            self._responder.cancel()

    @property
    def _enabled(self) -> bool:
        return bool(self.hub.entry.options.get(CONF_ENABLED))

    def _find(self, request: MatchRequest) -> list[int]:
        wanted = CLUSTER in request.servers and request.profile == SMART_ENERGY_PROFILE
        return [MAIN_ENDPOINT] if wanted and self._enabled else []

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
            suites = self._responder.suites
            incoming.answer(AttributeRecord(SUITES_ATTRIBUTE, DataType.ENUM16, suites))
        elif (
            frame.cluster_specific
            and frame.manufacturer is None
            and frame.command in KeyCommand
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
        # Until now it has answered nothing, so its discovery has to start again.
        for endpoint in radio.endpoints():
            if endpoint.id.ieee == ieee:
                radio.found.emit(endpoint, True)


class FormError(Exception):
    """Its arguments are a field and the translated reason."""


async def _take_certificates(
    hass: HomeAssistant, options: dict[str, Any], *, was_enabled: bool
) -> dict[int, Credentials]:
    """Store what the form brings, and return all that is stored. Raises FormError."""
    file_id, forget = options.pop(CONF_FILE, None), options.pop(CONF_FORGET, False)
    store = CertificateStore(hass)
    try:
        held = {} if forget else await hass.async_add_executor_job(store.load)
    except HomeAssistantError:
        raise FormError(CONF_FILE, "certificate_not_saved") from None
    if file_id:
        new = await hass.async_add_executor_job(_read, hass, file_id)
        if new.certificate.subject.hex(":") != _stick(hass, CONF_FILE):
            raise FormError(CONF_FILE, "certificate_for_other_stick")
        held[new.certificate.suite.bit] = new
    if options.get(CONF_ENABLED):
        if not was_enabled:
            _stick(hass, CONF_ENABLED)
        if not held:
            raise FormError(CONF_FILE, "certificate_required")
    if file_id or forget:
        try:
            await hass.async_add_executor_job(store.save, held)
        except HomeAssistantError, OSError:
            raise FormError(CONF_FILE, "certificate_not_saved") from None
    return held


def _stick(hass: HomeAssistant, field: str) -> str:
    """Its address, if it can take a key."""
    if (gateway := running_gateway(hass)) is None:
        raise FormError(field, "zha_not_running")
    if not takes_link_keys(app := gateway.application_controller):
        raise FormError(field, "stick_takes_no_keys")
    return str(app.state.node_info.ieee)


def _read(hass: HomeAssistant, file_id: str) -> Credentials:
    try:
        with process_uploaded_file(hass, file_id) as path, path.open("rb") as file:
            credentials = read_credentials(file.read(MAX_FILE_SIZE + 1))
    except OSError, ValueError:
        raise FormError(CONF_FILE, "certificate_unreadable") from None
    if not credentials.certificate.is_usable(time.time()):
        raise FormError(CONF_FILE, "certificate_unusable")
    if not credentials.belong_together():
        raise FormError(CONF_FILE, "certificate_mismatch")
    return credentials


class CertificateStore:
    """The uploads. Not a Store, whose errors may quote a key. Its methods block."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._path = Path(hass.config.path(STORAGE_DIR, KEY))

    def load(self) -> dict[int, Credentials]:
        try:
            data: dict[str, Any] = load_json_object(self._path)
            if (version := data.get("version", VERSION)) > VERSION:
                raise UnsupportedStorageVersionError(KEY, version, VERSION)
            found = [read_credentials(text.encode()) for text in data.get("files", ())]
        except UnsupportedStorageVersionError:
            raise
        except HomeAssistantError, AttributeError, TypeError, ValueError:
            _LOGGER.warning("The stored certificates cannot be read; upload them again")
            return {}
        return {each.certificate.suite.bit: each for each in found}

    def save(self, credentials: Mapping[int, Credentials]) -> None:
        if not credentials:
            self._path.unlink(missing_ok=True)
            return
        self._path.parent.mkdir(exist_ok=True)
        files = [write_credentials(each) for each in credentials.values()]
        save_json(
            str(self._path),
            {"version": VERSION, "files": files},
            private=True,
            atomic_writes=True,
        )
