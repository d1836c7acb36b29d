"""A pulse counter's own settings. Each waits in ours until the device has taken it."""

from collections.abc import Iterable, Mapping
import math
from typing import Any

from homeassistant.helpers.selector import Selector

from ..meter.link import MeterId, RefusedError
from ..meter.meter import Meter, Origin
from ..meter.scaling import MAIN_SCALE
from ..meter.scheduler import Priority
from ..meter.utility import UtilityData
from ..meter.zcl.client import ClusterClient
from ..meter.zcl.exchange import write_attributes
from ..protocol.attributes import ATTRIBUTES, SUMMATION_DELIVERED
from ..protocol.makers import INTERFACE_MODE, INTERFACE_MODES, PULSES_PER_UNIT
from ..protocol.zcl import METERING_CLUSTER
from ..runtime.feature import Feature
from ..runtime.hub import Hub
from ..runtime.issues import clear_issue, raise_issue
from ..runtime.settings import Setting, choice, whole_number
from ..util.cleanup import Cleanup

REFUSED = "setting_refused"
_FIELDS: dict[int, Selector[Any]] = {
    # First, as a device may put its pulses back to the default with a new mode.
    INTERFACE_MODE: choice("interface_mode", INTERFACE_MODES),
    PULSES_PER_UNIT: whole_number(1, 0xFFFE),
}
_MODE_NAMES: Mapping[object, str] = {
    code: name for name, code in INTERFACE_MODES.items()
}


def _waiting(meter: Meter) -> dict[int, int]:
    answers = {each: meter.settings.data.get(ATTRIBUTES[each].key) for each in _FIELDS}
    return {
        each: INTERFACE_MODES.get(answer, answer)
        for each, answer in answers.items()
        if answer
    }


class _Writer(ClusterClient):
    CLUSTER = METERING_CLUSTER

    def __init__(self, hub: Hub, meter: Meter) -> None:
        super().__init__(meter, UtilityData())
        self._hub = hub

    async def ask(self, priority: Priority) -> float:
        hub, meter = self._hub, self.meter
        while waiting := _waiting(meter):
            attribute_id, value = next(iter(waiting.items()))
            if meter.known.values.get(attribute_id) != value:
                await self._write(attribute_id, value, priority)
            # The user may have saved another value meanwhile.
            if _waiting(meter).get(attribute_id) == value:
                data = dict(meter.settings.data)
                del data[ATTRIBUTES[attribute_id].key]
                hub.store_settings(meter.id, data)
        return math.inf

    async def _write(self, attribute_id: int, value: int, priority: Priority) -> None:
        hub, meter = self._hub, self.meter
        try:
            await write_attributes(meter, {attribute_id: value}, priority)
        except RefusedError:
            raise_issue(hub, REFUSED, meter, {}, is_error=True)
            return
        clear_issue(hub, REFUSED, meter.id)
        if attribute_id == INTERFACE_MODE:
            meter.known.values.pop(PULSES_PER_UNIT, None)
        meter.receive({attribute_id: value}, Origin.READ)
        meter.expire((*MAIN_SCALE, SUMMATION_DELIVERED, *_FIELDS))


class Pulses(Feature):
    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._writers: dict[MeterId, _Writer] = {}

    def _is_ours(self, meter: Meter, attribute_id: int) -> bool:
        return attribute_id in meter.known.supported and not (
            self.hub.source.quirk_entity(meter, attribute_id)
        )

    def settings(self, meter: Meter) -> Iterable[Setting]:
        for each, field in _FIELDS.items():
            if self._is_ours(meter, each):
                value = meter.known.values.get(each)
                present = _MODE_NAMES.get(value) if each == INTERFACE_MODE else value
                yield Setting(
                    "scale", ATTRIBUTES[each].key, field, present=present or None
                )

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        self.meter_changed(meter)

    def meter_changed(self, meter: Meter) -> None:
        if writer := self._writers.get(meter.id):
            if _waiting(meter):
                writer.ask_soon()
        elif not meter.known.supported.isdisjoint(_FIELDS):
            stack = self.hub.stack_of(meter)
            writer = self._writers[meter.id] = _Writer(self.hub, meter)
            stack.callback(self._writers.pop, meter.id)
            for each in _FIELDS:
                stack.callback(meter.watch(each, lambda: None))
            writer.start(stack)
