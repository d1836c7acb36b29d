"""Where meters come from. Each source has config entries of its own."""

from homeassistant.config_entries import ConfigEntry

from ..const import CONF_SOURCE, ZHA_DOMAIN
from ..features import FEATURES
from ..runtime.feature import Source
from ..runtime.hub import Parts
from .zha.compatible import Zha

SOURCES: dict[str, type[Source]] = {ZHA_DOMAIN: Zha}


def parts_of(entry: ConfigEntry) -> Parts:
    source = SOURCES[entry.data.get(CONF_SOURCE, ZHA_DOMAIN)]
    return {source: (), **FEATURES, **source.FEATURES}
