"""Tells meters the time, hears their prices and messages, and finds lost ones."""

from collections.abc import Mapping
from contextlib import ExitStack
from datetime import tzinfo
from functools import lru_cache
from itertools import pairwise
import time
from typing import Any, NamedTuple

from homeassistant.util import dt as dt_util
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.zcl.clusters.general import Time

from ....features.utility.feature import Utility
from ....history.series import DAY
from ....meter.meter import Meter
from ....protocol.clock import (
    MASTER,
    MASTER_OF_ZONE_AND_DST,
    NEVER,
    TIME_CLUSTER,
    TIME_TYPES,
    WEEK,
    TimeAttribute,
    offset_at,
    offset_changes,
)
from ....protocol.datatypes import ZIGBEE_EPOCH
from ....protocol.messaging import MESSAGING_CLUSTER
from ....protocol.zcl import (
    METERING_CLUSTER,
    PRICE_CLUSTER,
    SMART_ENERGY_PROFILE,
    AttributeRecord,
)
from ....runtime.hub import Hub
from ..radio.esi import Incoming, is_question
from ..radio.gateway import call_for_meters
from ..radio.profile import may_be_smart_energy
from ..source import ZhaFeature, ZhaSource

TIME_TO_SET_A_CLOCK = 5.0
_WEEKS_AROUND = 54


class SmartEnergy(ZhaFeature):
    def __init__(self, hub: Hub, source: ZhaSource, utility: Utility) -> None:
        super().__init__(hub, source)
        self._store = utility.store
        self._clients = utility.clients

    async def async_start(self, stack: ExitStack) -> None:
        self._radio.tap.follow(PRICE_CLUSTER, MESSAGING_CLUSTER)
        self._radio.attached.subscribe(self._on_attached)
        self._esi.listen([TIME_CLUSTER], self._serve_time)

    def _serve_time(self, incoming: Incoming) -> None:
        frame, route = incoming.frame, incoming.route
        if (
            frame.to_client
            or frame.manufacturer is not None
            or not is_question(frame)
            or not _takes_our_time(incoming.device, route.profile)
        ):
            return
        held = time_attributes(int(time.time()), dt_util.get_default_time_zone())
        incoming.answer(*held.values())
        for meter_id, clients in self._clients.items():
            if meter_id.ieee == route.ieee and clients.clock.utility.drift != 0:
                clients.clock.ask_soon(TIME_TO_SET_A_CLOCK)

    def _on_attached(self, app: ControllerApplication) -> None:
        if not self._store.has_searched:
            self.hub.tasks.start(self._search(app), self)

    async def _search(self, app: ControllerApplication) -> None:
        self._store.has_searched = await call_for_meters(app)
        self._store.save_later()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        encryption = self._radio.tap.encryption
        if meter:
            link = self._source.links.get(meter.id)
            on_profile = link is not None and not link.comes_set_up
            return {"smart_energy_profile": on_profile}
        return {
            "aps_encryption": {
                "radio_encrypts": encryption.can_send,
                "received_frames": "refused unless encrypted"
                if encryption.is_marked
                else "not checked: the radio does not say which were encrypted",
                "refused": encryption.refused,
            }
        }


def _takes_our_time(device: ZigbeeDevice, profile: int) -> bool:
    """Meters do. Other devices, and a quirk's own idea of time, are left to zigpy."""
    if profile == SMART_ENERGY_PROFILE:
        return may_be_smart_energy(device)
    clusters = [
        cluster for each in device.non_zdo_endpoints for cluster in each.clusters
    ]
    return any(each.cluster_id == METERING_CLUSTER for each in clusters) and all(
        type(each) is Time for each in clusters if each.cluster_id == TIME_CLUSTER
    )


class _Saving(NamedTuple):
    start: int
    end: int
    standard: int
    shift: int


def time_attributes(now: int, zone: tzinfo) -> dict[int, AttributeRecord]:
    """Daylight saving is the period in force or else the next, across any New Year."""
    offset = offset_at(zone, now)
    saving = next(
        (each for each in _savings(zone, now // WEEK) if each.end > now), None
    )
    if saving and now < saving.start and saving.standard != offset:
        # The zone itself changes before then.
        saving = None
    standard = saving.standard if saving else offset
    time = now - ZIGBEE_EPOCH
    values = {
        TimeAttribute.TIME: time,
        TimeAttribute.TIME_STATUS: MASTER | MASTER_OF_ZONE_AND_DST,
        TimeAttribute.TIME_ZONE: standard,
        TimeAttribute.DST_START: saving.start - ZIGBEE_EPOCH if saving else NEVER,
        TimeAttribute.DST_END: saving.end - ZIGBEE_EPOCH if saving else NEVER,
        TimeAttribute.DST_SHIFT: saving.shift if saving else 0,
        TimeAttribute.STANDARD_TIME: time + standard,
        TimeAttribute.LOCAL_TIME: time + offset,
        TimeAttribute.LAST_SET_TIME: time,
        TimeAttribute.VALID_UNTIL_TIME: time + DAY,
    }
    return {
        key: AttributeRecord(key, TIME_TYPES[key], value)
        for key, value in values.items()
    }


@lru_cache(maxsize=1)
def _savings(zone: tzinfo, week: int) -> list[_Saving]:
    """By offsets, since the zone database calls Ireland's winter a negative saving."""
    first, last = (week - _WEEKS_AROUND) * WEEK, (week + _WEEKS_AROUND) * WEEK
    return [
        _Saving(start, end, standard, shift)
        for start, end in pairwise(offset_changes(zone, first, last))
        if (standard := offset_at(zone, start - 1)) == offset_at(zone, end)
        and (shift := offset_at(zone, start) - standard) > 0
    ]
