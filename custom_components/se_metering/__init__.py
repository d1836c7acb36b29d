"""SE Metering: everything a Zigbee meter can say and do."""

from contextlib import AsyncExitStack

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryError, UnsupportedStorageVersionError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .features import FEATURES
from .runtime.hub import Hub, MeteringConfigEntry
from .sources import SOURCES, parts_of
from .statistics.recorder import check_hooks

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = (Platform.BINARY_SENSOR, Platform.BUTTON, Platform.EVENT, Platform.SENSOR)


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    check_hooks(hass)
    for feature in (
        *FEATURES,
        *(f for each in SOURCES.values() for f in each.FEATURES),
    ):
        await feature.async_setup(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> bool:
    hub = entry.runtime_data = Hub(hass, entry, parts_of(entry))
    async with AsyncExitStack() as on_failure:
        on_failure.push_async_callback(hub.async_stop)
        try:
            await hub.async_start()
        except UnsupportedStorageVersionError as error:
            raise ConfigEntryError(
                translation_domain=DOMAIN,
                translation_key="newer_store",
                translation_placeholders={"file": error.storage_key},
            ) from error
        await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
        on_failure.push_async_callback(_unload_entities, hass, entry)
        await hub.async_finish_start()
        on_failure.pop_all()
    return True


async def _unload_entities(hass: HomeAssistant, entry: MeteringConfigEntry) -> bool:
    await entry.runtime_data.entity_sync.async_stop()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_unload_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> bool:
    try:
        return await _unload_entities(hass, entry)
    finally:
        await entry.runtime_data.async_stop()


async def async_remove_entry(hass: HomeAssistant, entry: MeteringConfigEntry) -> None:
    await Hub(hass, entry, parts_of(entry)).async_remove()
