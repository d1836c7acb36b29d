"""The snapshot actions."""

import time

import voluptuous as vol

from ...meter.zcl.snapshots import OPEN_END, schedule_snapshot
from ...protocol.commands import SnapshotSchedulePayload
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

SCHEDULE_LEAD = 60
"""A schedule has to start after the meter has received it."""

_CAUSES: Fields = {vol.Optional("causes", default=list): several(choice(SnapshotCause))}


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
