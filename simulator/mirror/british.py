"""A British prepayment gas meter, by sections 10.2.2.2 and 10.6.4 of the GBCS."""

import time
from typing import Any

from zigpy.zcl.foundation import DataTypeId, Status

from .. import household
from ..cluster import Cluster
from ..frames import SMART_ENERGY, Frame
from ..node import BASIC, METERING
from ..registers import HouseholdMetering
from ..server import equip
from .client import PREPAYMENT, PRICE, SCHEME_B, MirrorClient
from .tunnel import TunnelClient

POUND = 826
TOP_UP = 40_00000
"""Forty pounds, in thousandths of a penny."""
LOW_CREDIT = 5_00000
_PRICE_PER_LITRE = household.GAS_PRICE
_FUNCTIONAL = (0, 1, *range(4, 16), 21, 22, 23, 25, 26)
_OBEYED = (sum(1 << bit for bit in _FUNCTIONAL), 0, 0, 0b10_1100_0000, 0, 0, 0, 0)
_ENERGY_SCAN = 1 << 25
# The commands behind the flags that it does not obey; None stands for all of a cluster.
_IGNORED = {
    METERING: {0x0B, 0x0C, 0x0E},
    PREPAYMENT: set(range(0x0D)) - {0x07, 0x08, 0x0A},
    PRICE: None,
    0x0703: None,
    0x0707: None,
    0x0708: None,
}
_CREDIT_OK, _CREDIT_LOW = 0x01, 0x02
_PREPAYMENT_IN_MONEY = 0x0097


class BritishGasMeter:
    """Its credit runs down with the gas that it measures, and is topped up at zero."""

    def __init__(
        self, utc_offset: int = 0, interval: int = 1800, **options: Any
    ) -> None:
        """Options are those of Node."""
        options = {"profile": SMART_ENERGY, "poll_interval": None, **options}
        node = self.node = household.gas_meter(utc_offset, share=0.6, **options)
        node.model = node.cluster(BASIC)[0x0005] = "Prepayment gas meter"
        self.server = equip(node)
        self.server.sampling.preconfigure()
        # It keeps its log as samples.
        del node.metering.commands[0x00]
        price = node.cluster(PRICE)
        price[0x0616] = POUND
        price.define(0x0617, DataTypeId.map8, 0x50)
        self.prepayment = node.metering.endpoint.add(self._prepayment())
        self.hub_in_device_log = True
        """It gives the mirror no data until this is so."""
        self.mirror = MirrorClient(node, interval, scheme=SCHEME_B, obeys=_OBEYED)
        self.mirror.may_report = lambda: self.hub_in_device_log
        self.mirror.usual[METERING] += [0x0401, 0x0403, 0x0A00, 0x0A01, 0x0A02, 0x0A03]
        self.mirror.usual[PREPAYMENT] = [0x0001, 0x0002, 0x0003, 0x0005]
        self.takes_top_ups = True
        """Not from an energy scan's flag until its next wake."""
        self.mirror.after_reports.append(self._on_waking)
        self.mirror.on_flags.append(self._on_flags)
        self.tunnel = TunnelClient(self.mirror)
        node.filters.append(self._accepts)

    async def _on_waking(self) -> None:
        self.takes_top_ups = True

    async def _on_flags(self) -> None:
        if self.mirror.flags[0] & _ENERGY_SCAN:
            self.takes_top_ups = False

    def credit(self) -> int:
        metering = self.node.metering
        assert isinstance(metering, HouseholdMetering)
        return (
            TOP_UP - metering.delivered.total(time.time()) * _PRICE_PER_LITRE % TOP_UP
        )

    def _prepayment(self) -> Cluster:
        cluster = Cluster(PREPAYMENT)

        def status() -> int:
            return _CREDIT_LOW if int(cluster[0x0001]) < LOW_CREDIT else _CREDIT_OK

        cluster.define(0x0000, DataTypeId.map16, _PREPAYMENT_IN_MONEY)
        cluster.define(0x0001, DataTypeId.int32, self.credit)
        cluster.define(0x0002, DataTypeId.int32, 10_00000)
        cluster.define(0x0003, DataTypeId.map8, status)
        cluster.define(0x0005, DataTypeId.int32, 0)
        cluster.define(0x0031, DataTypeId.uint32, LOW_CREDIT)
        cluster.define(0x0211, DataTypeId.uint32, 12_50000)
        cluster.define(0x0503, DataTypeId.uint16, POUND)
        for get_log in (0x07, 0x08, 0x0A):
            cluster.commands[get_log] = lambda _: Status.NOT_FOUND
        return cluster

    def _accepts(self, frame: Frame) -> bool:
        """Drop a command that belongs to a flag which it must not act on."""
        message = frame.zcl
        if message is None or message.general or frame.cluster not in _IGNORED:
            return True
        ignored = _IGNORED[frame.cluster]
        if ignored is None:
            return not message.from_server
        return message.command not in ignored
