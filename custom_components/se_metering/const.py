"""Names that Home Assistant's layer shares."""

from typing import Final

DOMAIN: Final = "se_metering"
SUBENTRY_METER: Final = "meter"

CONF_SOURCE: Final = "source"
"""In the entry's data. An entry without it is ZHA's."""
ZHA_DOMAIN: Final = "zha"

CONF_ADOPT_NEW_METERS: Final = "adopt_new_meters"
CONF_SKIPPED: Final = "skipped"
"""In the entry's data: the meters that the user left out when setting up."""
