"""What the user has said of a load, in its subentry."""

from collections.abc import Iterator
from typing import Final, NamedTuple, Self

from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import CONF_ENTITY_ID
from homeassistant.core import HomeAssistant

from ...const import DOMAIN

SUBENTRY_LOAD: Final = "load"

CONF_DIRECTION: Final = "direction"
CONF_SCHEDULE: Final = "schedule"
CONF_METER: Final = "meter"
CONF_PRIORITY: Final = "priority"
CONF_POWER: Final = "power"

OUTPUT: Final = "output"
INPUT: Final = "input"


class LoadConfig(NamedTuple):
    entity_id: str
    is_input: bool
    schedule: str | None
    meter: str | None
    """The id of the meter's device."""
    priority: int
    power: float | None

    @classmethod
    def of(cls, subentry: ConfigSubentry) -> Self:
        data = subentry.data
        return cls(
            data[CONF_ENTITY_ID],
            data.get(CONF_DIRECTION) == INPUT,
            data.get(CONF_SCHEDULE),
            data.get(CONF_METER),
            int(data.get(CONF_PRIORITY, 0)),
            data.get(CONF_POWER),
        )


def configured_loads(hass: HomeAssistant) -> Iterator[LoadConfig]:
    """Those of all entries, loaded or not."""
    for entry in hass.config_entries.async_entries(DOMAIN):
        for subentry in entry.subentries.values():
            if subentry.subentry_type == SUBENTRY_LOAD:
                yield LoadConfig.of(subentry)
