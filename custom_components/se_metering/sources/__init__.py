"""Where meters come from. Each source has config entries of its own."""

from homeassistant.config_entries import ConfigEntry

from ..const import CONF_SOURCE, ZHA_DOMAIN
from ..features import FEATURES
from ..runtime.feature import Source
from ..runtime.hub import Parts
from .eagle.source import Eagle, EagleSource
from .emu2.source import Emu2, Emu2Source
from .glow.source import Glow, GlowSource
from .sensors.registry import SOURCE
from .sensors.source import SensorsSource
from .zha.compatible import Zha

SENSORS = SOURCE
GATEWAYS: dict[str, type[Source]] = {
    Glow.SOURCE: GlowSource,
    Emu2.SOURCE: Emu2Source,
    Eagle.SOURCE: EagleSource,
}
SOURCES: dict[str, type[Source]] = {ZHA_DOMAIN: Zha, SENSORS: SensorsSource, **GATEWAYS}


def parts_of(entry: ConfigEntry) -> Parts:
    source = SOURCES[entry.data.get(CONF_SOURCE, ZHA_DOMAIN)]
    return {source: (), **FEATURES, **source.FEATURES}
