"""Choosing which alarms a meter raises."""

from collections.abc import Collection

from ...protocol.alarms import MASKS, alarm_names, mask_of
from ..meter import Meter
from .exchange import ATTEMPTS, OperationError, write_attributes
from .reads import read_all


def is_enabled(meter: Meter, code: int) -> bool | None:
    """None if the alarm's mask is not known."""
    attribute_id, bit = mask_of(code)
    mask = meter.known.values.get(attribute_id)
    return bool(mask & bit) if isinstance(mask, int) else None


async def set_alarm_masks(
    meter: Meter, enable: Collection[int], disable: Collection[int]
) -> list[str]:
    """Change these codes and no others, and return every enabled alarm."""
    names = alarm_names(meter.commodity)
    await read_all(meter, MASKS)
    masks: dict[int, int] = {}
    for code in (*enable, *disable):
        attribute_id, bit = mask_of(code)
        mask = masks.get(attribute_id, meter.known.values.get(attribute_id))
        if not isinstance(mask, int):
            raise OperationError("no_alarm_mask", alarm=names[code])
        masks[attribute_id] = mask | bit if code in enable else mask & ~bit
    if masks:
        await write_attributes(meter, masks, attempts=ATTEMPTS)
        await read_all(meter, masks)
    for code in (*enable, *disable):
        if is_enabled(meter, code) is not (code in enable):
            raise OperationError("alarm_mask_unchanged", alarm=names[code])
    return [name for code, name in names.items() if is_enabled(meter, code)]
