"""Finishes what stock ZHA leaves undone when a Smart Energy meter joins."""

import asyncio
import logging
import math
import time

from zha.application.gateway import Gateway
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64, BroadcastAddress
from zigpy.zcl import Cluster
import zigpy.zdo
from zigpy.zdo.types import ZDOCmd

from ....meter.scaling import MAIN_SCALE
from ....protocol import attributes as ids
from ....protocol.zcl import METERING_CLUSTER, SMART_ENERGY_PROFILE
from ....util.tasks import Tasks
from .endpoints import MeterEndpoint
from .profile import is_smart_energy

_LOGGER = logging.getLogger(__name__)

RESUME_INTERVAL = 60.0
_FIRST_READING = (*MAIN_SCALE, ids.SUMMATION_DELIVERED, ids.DEMAND)


async def call_for_meters(app: ControllerApplication) -> bool:
    """Have Smart Energy meters speak up; zigpy interviews those that it does not know.

    zigpy stores no device whose interview failed, so a restart makes it forget one.
    """
    everyone = BroadcastAddress.RX_ON_WHEN_IDLE
    try:
        await zigpy.zdo.broadcast(  # type: ignore[no-untyped-call]
            app,
            ZDOCmd.Match_Desc_req,
            None,
            0,
            everyone,
            SMART_ENERGY_PROFILE,
            [METERING_CLUSTER],
            [],
        )
    except Exception:
        _LOGGER.debug("The search for Smart Energy meters failed", exc_info=True)
        return False
    return True


class Interviews:
    """Lives as long as one gateway is attached."""

    def __init__(self, gateway: Gateway) -> None:
        self._gateway = gateway
        self._resumed_at: dict[EUI64, float] = {}
        self._readings = Tasks()

    def close(self) -> None:
        self._readings.cancel_all()

    def resume_all(self) -> None:
        for device in list(self._gateway.application_controller.devices.values()):
            if isinstance(device, ZigbeeDevice):
                self.resume(device)

    def resume(self, device: ZigbeeDevice) -> None:
        """Go on with an interview that stalled when zigpy dropped the answers."""
        now = time.monotonic()
        if (
            device.ieee in self._gateway.devices
            or device.initializing
            or not is_smart_energy(device)
            or now - self._resumed_at.get(device.ieee, -math.inf) < RESUME_INTERVAL
        ):
            return
        self._resumed_at[device.ieee] = now
        # schedule_initialize() would call it done, and leave it without a name.
        device._initialize_task = device.create_task(device.initialize())

    def read_first(self, endpoint: MeterEndpoint) -> asyncio.Task[None] | None:
        """Put a reading in ZHA's cache, where the flows look for meters to offer."""
        if task := self._readings.running(endpoint.id):
            return task
        cluster = endpoint.cluster
        if (
            cluster is None
            or endpoint.profile != SMART_ENERGY_PROFILE
            or cluster.get(ids.SUMMATION_DELIVERED) is not None
            or cluster.is_attribute_unsupported(ids.SUMMATION_DELIVERED)
        ):
            return None
        return self._readings.start(_read_first(cluster), endpoint.id)


async def _read_first(cluster: Cluster) -> None:
    try:
        await cluster.read_attributes(list(_FIRST_READING))
    except Exception:
        _LOGGER.debug("A Smart Energy meter gave no first reading", exc_info=True)
