"""The part of the options form that takes a certificate."""

import time
from typing import Any

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.selector import (
    BooleanSelector,
    FileSelector,
    FileSelectorConfig,
)
import voluptuous as vol

from ....protocol.cbke import MAX_FILE_SIZE, Credentials, read_credentials
from ..radio.gateway import running_gateway
from ..radio.link_keys import takes_link_keys
from .certificate_store import CertificateStore

CONF_ENABLED = "key_establishment"
CONF_FILE = "certificate"
CONF_FORGET = "forget_certificates"

FIELDS: dict[vol.Marker, Any] = {
    vol.Optional(CONF_ENABLED): BooleanSelector(),
    vol.Optional(CONF_FILE): FileSelector(FileSelectorConfig(accept="*")),
    vol.Optional(CONF_FORGET): BooleanSelector(),
}


class FormError(Exception):
    """Its arguments are a field and the translated reason."""


async def take_certificates(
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
