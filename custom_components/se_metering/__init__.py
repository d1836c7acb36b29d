"""SE Metering: everything a Zigbee meter can say and do."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError
from homeassistant.helpers import config_validation as cv, issue_registry as ir
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .features import FEATURES
from .hub import Hub, MeteringConfigEntry
from .radio.gateway import missing_hooks
from .storage.meters import MeterStore

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (Platform.BINARY_SENSOR, Platform.BUTTON, Platform.EVENT, Platform.SENSOR)
ISSUE_INCOMPATIBLE = "incompatible_zha"


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    for feature in FEATURES:
        await feature.async_setup(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> bool:
    """Set up with or without ZHA: the hub attaches whenever that is loaded."""
    if missing := missing_hooks():
        placeholders = {"missing": ", ".join(missing)}
        ir.async_create_issue(
            hass,
            DOMAIN,
            ISSUE_INCOMPATIBLE,
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key=ISSUE_INCOMPATIBLE,
            translation_placeholders=placeholders,
        )
        raise ConfigEntryError(
            translation_domain=DOMAIN,
            translation_key=ISSUE_INCOMPATIBLE,
            translation_placeholders=placeholders,
        )
    hub = entry.runtime_data = Hub(hass, entry, FEATURES)
    await hub.async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    await hub.async_finish_start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> bool:
    hub = entry.runtime_data
    await hub.entity_sync.async_stop()
    unloaded = await hass.config_entries.async_unload_platforms(entry, PLATFORMS)
    await hub.async_stop()
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> None:
    for feature in FEATURES:
        await feature.async_remove(hass, entry)
    await MeterStore(hass).async_remove()
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN:
            ir.async_delete_issue(hass, DOMAIN, issue_id)
