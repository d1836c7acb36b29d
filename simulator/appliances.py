"""A house whose meter follows a car charger and a boiler that can be controlled."""

from collections.abc import Callable
import time
from typing import Any

from zigpy.zcl.foundation import DataTypeId

from .attributes import Source
from .cluster import Cluster
from .frames import HOME_AUTOMATION
from .metering import ELECTRICITY_METER, ON_OFF, Metering
from .node import METER_INTERFACE, Node, simulated_ieee
from .usage import Usage, without_solar

ANALOG_OUTPUT = 0x000D
DESCRIPTION, MAXIMUM, MINIMUM, PRESENT_VALUE = 0x001C, 0x0041, 0x0045, 0x0055
RESOLUTION, UNITS, AMPERES = 0x006A, 0x0075, 3
ON_OFF_OUTPUT = 0x0002
VOLTS, LOWEST_CURRENT, HIGHEST_CURRENT = 230, 6, 16
BOILER_WATTS = 2000


class _Watched(Cluster):
    """Tells its house just before a value changes."""

    before_change: Callable[[], object] = staticmethod(lambda: None)

    def __setitem__(self, attribute: int, source: Source) -> None:
        self.before_change()
        super().__setitem__(attribute, source)


class _MeterNode(Node):
    house: TownHouse

    def save(self) -> dict[str, Any]:
        return super().save() | {"house": self.house.save()}

    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self.house.restore(state["house"])


class TownHouse:
    """Three nodes. The car is never full, and the boiler's water is never hot."""

    def __init__(self, utc_offset: int = 0, rest: Usage | None = None) -> None:
        """`rest` is all that the house uses besides the two."""
        self.rest = rest or Usage(without_solar(), utc_offset)
        self._watt_seconds = 0.0
        self._counted_until = time.time()

        self._current = _Watched(ANALOG_OUTPUT)
        self._current.define(DESCRIPTION, DataTypeId.string, "Current")
        self._current.define(UNITS, DataTypeId.enum16, AMPERES)
        for attribute, value in (
            (MINIMUM, LOWEST_CURRENT),
            (MAXIMUM, HIGHEST_CURRENT),
            (RESOLUTION, 1),
        ):
            self._current.define(attribute, DataTypeId.single, float(value))
        self._current.define(
            PRESENT_VALUE, DataTypeId.single, float(HIGHEST_CURRENT), writable=True
        )
        relay = self._relay = _Watched(ON_OFF)
        relay.define(0x0000, DataTypeId.bool_, 1)
        relay.commands[0x00] = lambda _: relay.__setitem__(0x0000, 0)
        relay.commands[0x01] = lambda _: relay.__setitem__(0x0000, 1)
        metering = Metering(
            {**ELECTRICITY_METER, 0x0000: self.total, 0x0400: self.power}
        )

        self.meter = _MeterNode(model="Town house meter", ieee=simulated_ieee(0x4201))
        self.meter.house = self
        self.charger = Node(model="Car charger", ieee=simulated_ieee(0x4202))
        self.boiler = Node(model="Boiler", ieee=simulated_ieee(0x4203))
        for node, cluster, device_type in (
            (self.meter, metering, METER_INTERFACE),
            (self.charger, self._current, ON_OFF_OUTPUT),
            (self.boiler, self._relay, ON_OFF_OUTPUT),
        ):
            node.add_endpoint(
                1, cluster, profile=HOME_AUTOMATION, device_type=device_type
            )
        self._current.before_change = self._relay.before_change = self._count

    @property
    def amperes(self) -> float:
        """What the charger gives the car."""
        value = self._current[PRESENT_VALUE]
        assert isinstance(value, float)
        return value

    @property
    def is_heating(self) -> bool:
        """Whether the boiler is on."""
        return bool(self._relay[0x0000])

    def power(self) -> int:
        """Return what the whole house draws, in W."""
        return self.rest.rate(time.time()) + round(self._controlled_watts)

    def total(self) -> int:
        """Return what the whole house has used, in Wh."""
        self._count()
        return self.rest.total(time.time()) + int(self._watt_seconds / 3600)

    def save(self) -> list[float]:
        """Return what outlasts a restart, during which the two draw nothing."""
        self._count()
        return [self._watt_seconds, self.amperes, self.is_heating]

    def restore(self, saved: list[float]) -> None:
        """Take up what `save` returned."""
        self._current[PRESENT_VALUE], self._relay[0x0000] = saved[1], int(saved[2])
        self._watt_seconds = saved[0]

    @property
    def _controlled_watts(self) -> float:
        return self.amperes * VOLTS + self.is_heating * BOILER_WATTS

    def _count(self) -> None:
        now = time.time()
        self._watt_seconds += self._controlled_watts * max(now - self._counted_until, 0)
        self._counted_until = now
