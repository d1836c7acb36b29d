"""The actions on what a meter records: its load profile, samples and snapshots."""

import time

import voluptuous as vol

from ...meter.shown import shown_count, shown_meter_time
from ...meter.zcl.logs import (
    MAX_VALUES,
    fetch_log,
    fetch_samples,
    start_sampling,
    stop_sampling,
)
from ...meter.zcl.reads import require_scale
from ...meter.zcl.snapshots import OPEN_END, schedule_snapshot
from ...protocol.attribute import Quantity
from ...protocol.clock import NOW
from ...protocol.commands import (
    IntervalChannel,
    SampleType,
    SnapshotSchedulePayload,
    StartSampling,
)
from ...protocol.scale import UNITS
from ...protocol.snapshots import (
    ANY_CAUSE,
    MAX_FREQUENCY,
    SnapshotCause,
    SnapshotFrequencyType,
    SnapshotPayloadType,
    SnapshotSchedule,
    SnapshotWildcard,
)
from ...runtime.actions import Action, ActionCall, Response, check_future, check_period
from ...runtime.fields import Fields, choice, moment, several, whole
from .operations import operations_of

DEFAULT_COUNT = 48

# The channels have the numbers of the first four sample types.
_QUANTITIES: dict[int, Quantity] = {
    SampleType.CONSUMPTION_DELIVERED: Quantity.INTERVAL,
    SampleType.CONSUMPTION_RECEIVED: Quantity.INTERVAL,
    SampleType.REACTIVE_CONSUMPTION_DELIVERED: Quantity.REACTIVE_ENERGY,
    SampleType.REACTIVE_CONSUMPTION_RECEIVED: Quantity.REACTIVE_ENERGY,
    SampleType.INSTANTANEOUS_DEMAND: Quantity.DEMAND,
}
_SAMPLE_ID = whole(0, 0xFFFE)

SCHEDULE_LEAD = 60
"""A schedule has to start after the meter has received it."""

_CAUSES: Fields = {vol.Optional("causes", default=list): several(choice(SnapshotCause))}


async def _get_profile(call: ActionCall) -> Response:
    meter, channel = call.meter, IntervalChannel[call.data["channel"].upper()]
    scale = await require_scale(meter, _QUANTITIES[channel])
    start, end = call.meter_time("start"), call.meter_time("end")
    # Not every meter takes a time in the future for "the newest".
    if end is None or meter.to_unix(end) > time.time():
        end = NOW
    count = call.data.get("count", None if start else DEFAULT_COUNT)
    intervals = await fetch_log(meter, channel, start, end, count)
    return {
        "unit": UNITS[scale.unit].total,
        "interval_seconds": intervals[-1].seconds if intervals else None,
        "intervals": [
            {
                "start": shown_meter_time(meter, each.start),
                "end": shown_meter_time(meter, each.end),
                "value": shown_count(scale, each.raw),
            }
            for each in intervals
        ],
    }


async def _start_sampling(call: ActionCall) -> Response:
    sample_id = await start_sampling(
        call.meter,
        operations_of(call).issued,
        call.meter_time("start") or NOW,
        SampleType[call.data["sample_type"].upper()],
        call.data["interval"],
        call.data["max_samples"],
    )
    return {"sample_id": sample_id}


def _session(call: ActionCall) -> StartSampling | None:
    issued = operations_of(call).issued
    return issued.sessions.get(call.data["sample_id"])


def _check_ours(call: ActionCall) -> None:
    """A session is cancelled by the event id that started it, which only we know."""
    if _session(call) is None:
        raise call.invalid("sampling_not_ours", sample_id=call.data["sample_id"])


async def _stop_sampling(call: ActionCall) -> None:
    issued = operations_of(call).issued
    await stop_sampling(call.meter, issued, call.data["sample_id"])


def _sample_type(call: ActionCall) -> SampleType:
    session, name = _session(call), call.data.get("sample_type")
    if session is None:
        return SampleType[name.upper()] if name else SampleType.CONSUMPTION_DELIVERED
    kind = SampleType(session.sample_type)
    if name not in (None, kind.name.lower()):
        raise call.invalid("other_sample_type", sample_type=kind.name.lower())
    return kind


async def _get_samples(call: ActionCall) -> Response:
    meter, kind, session = call.meter, _sample_type(call), _session(call)
    sample_id, start = call.data["sample_id"], call.meter_time("start")
    scale = await require_scale(meter, _QUANTITIES[kind])
    samples = await fetch_samples(
        meter, sample_id, kind, start or 0, call.data.get("count")
    )
    # The meter says "not found" of an unknown session and of an empty one alike.
    if not samples and session is None:
        raise call.failed("no_samples", sample_id=sample_id)
    unit = UNITS[scale.unit]
    return {
        "unit": unit.rate if kind is SampleType.INSTANTANEOUS_DEMAND else unit.total,
        "interval_seconds": samples[-1].seconds
        if samples
        else session and session.sample_request_interval,
        "samples": [
            {
                "time": shown_meter_time(meter, each.end),
                "value": shown_count(scale, each.raw),
            }
            for each in samples
        ],
    }


def _causes(call: ActionCall) -> int:
    return sum({SnapshotCause[name.upper()] for name in call.data["causes"]})


async def _take_snapshot(call: ActionCall) -> Response:
    snapshots = operations_of(call).snapshots
    taken = await snapshots.take(_causes(call))
    return {"snapshots": [snapshots.describe(each) for each in taken]}


async def _get_snapshots(call: ActionCall) -> Response:
    snapshots = operations_of(call).snapshots
    found = await snapshots.get(
        call.meter_time("start") or 0,
        call.meter_time("end") or OPEN_END,
        _causes(call) or ANY_CAUSE,
    )
    return {"snapshots": [snapshots.describe(each) for each in found]}


async def _schedule_snapshot(call: ActionCall) -> Response:
    meter, data, start = call.meter, call.data, call.meter_time("start")
    wildcard = data.get("wildcard", "not_used" if start else "start_of")
    rule = SnapshotSchedule(
        data["every"],
        SnapshotFrequencyType[data["period_unit"].upper()],
        SnapshotWildcard[wildcard.upper()],
    )
    schedule = SnapshotSchedulePayload(
        data["schedule_id"],
        start or meter.to_meter_time(time.time() + SCHEDULE_LEAD),
        rule.pack(),
        SnapshotPayloadType[data["payload_type"].upper()],
        _causes(call) or SnapshotCause.SCHEDULED_SNAPSHOT,
    )
    issued = operations_of(call).issued
    await schedule_snapshot(meter, issued, schedule)
    return {"schedule_id": data["schedule_id"]}


ACTIONS = (
    Action(
        name="get_profile",
        fields={
            vol.Optional("channel", default="consumption_delivered"): choice(
                IntervalChannel
            ),
            vol.Optional("start"): moment,
            vol.Optional("end"): moment,
            vol.Optional("count"): whole(1, MAX_VALUES),
        },
        check=check_period,
        run=_get_profile,
    ),
    Action(
        name="start_sampling",
        fields={
            vol.Required("sample_type"): choice(SampleType),
            vol.Required("interval"): whole(1, 0xFFFE),
            vol.Required("max_samples"): whole(1, 0xFFFE),
            vol.Optional("start"): moment,
        },
        check=check_future,
        run=_start_sampling,
    ),
    Action(
        name="stop_sampling",
        fields={vol.Required("sample_id"): _SAMPLE_ID},
        check=_check_ours,
        run=_stop_sampling,
    ),
    Action(
        name="get_samples",
        fields={
            vol.Required("sample_id"): _SAMPLE_ID,
            vol.Optional("sample_type"): choice(SampleType),
            vol.Optional("start"): moment,
            vol.Optional("count"): whole(1, MAX_VALUES),
        },
        check=_sample_type,
        run=_get_samples,
    ),
    Action(name="take_snapshot", fields=_CAUSES, run=_take_snapshot),
    Action(
        name="get_snapshots",
        fields={vol.Optional("start"): moment, vol.Optional("end"): moment, **_CAUSES},
        check=check_period,
        run=_get_snapshots,
    ),
    Action(
        name="schedule_snapshot",
        fields={
            vol.Optional("schedule_id", default=1): whole(1, 254),
            vol.Optional("start"): moment,
            vol.Required("every"): whole(1, MAX_FREQUENCY),
            vol.Required("period_unit"): choice(SnapshotFrequencyType),
            vol.Optional("wildcard"): choice(SnapshotWildcard),
            vol.Optional("payload_type", default="tou_delivered_no_billing"): choice(
                each for each in SnapshotPayloadType if each.flow
            ),
            **_CAUSES,
        },
        check=check_future,
        run=_schedule_snapshot,
        admin=True,
    ),
)
