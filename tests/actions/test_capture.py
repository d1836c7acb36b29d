"""TShark reads a capture of every action, and finds the fields that we meant."""

from datetime import UTC, datetime

from simulator.metering import meter
from tests.actions.test_supply import CALLS
from tests.harness.commands import Home, iso
from tests.harness.tshark import dissect

PREFIX = "zbee_zcl_se.met."
PROVIDER = 0x0A0B0C0D
NOON = datetime(2026, 6, 15, 12, tzinfo=UTC).timestamp()
YESTERDAY, TOMORROW = NOON - 86400, NOON + 86400
# TShark shows these two as the times that they would be.
NOW, CANCEL = 946_684_800, 946_684_800 + 0xFFFFFFFF

# Each action with its data, and some of the frames that it must bring about.
STEPS = [
    (
        "read_attributes",
        {"attributes": ["demand_limit"]},
        {"": {"attr_id": 0x0601}},
    ),
    (
        "request_fast_poll",
        {"period": 200, "duration": 1},
        {
            "request_fast_poll_mode": {"fast_poll_update_period": 200, "duration": 1},
            "request_fast_poll_mode_response": {"applied_update_period": 200},
        },
    ),
    (
        "get_profile",
        {"end": iso(YESTERDAY), "count": 3},
        {
            "get_profile": {
                "interval_channel": 0,
                "end_time": YESTERDAY,
                "number_of_periods": 3,
            },
            "get_profile_response": {
                "end_time": YESTERDAY,
                "status": 0,
                "profile_interval_period": 2,
                "number_of_periods_delivered": 3,
                "intervals": 1800,
            },
        },
    ),
    (
        "take_snapshot",
        {"causes": "general"},
        {
            "take_snapshot": {"snapshot_cause": 0x0401},
            "take_snapshot_response": {"snapshot_id": 1, "snapshot_confirmation": 0},
        },
    ),
    (
        "get_snapshots",
        {"start": iso(YESTERDAY), "end": iso(TOMORROW), "causes": "general"},
        {
            "get_snapshot": {
                "start_time": YESTERDAY,
                "end_time": TOMORROW,
                "snapshot_offset": 0,
                "snapshot_cause": 0x0001,
            },
            "publish_snapshot": {
                "snapshot_id": 1,
                "snapshots_found": 1,
                "snapshot_cause": 0x0401,
                "payload_type": 4,
            },
        },
    ),
    (
        "schedule_snapshot",
        {
            "schedule_id": 7,
            "start": iso(TOMORROW),
            "every": 3,
            "period_unit": "month",
            "wildcard": "end_of",
        },
        {
            "schedule_snapshot": {"command_index": 0, "total_number_of_commands": 1},
            "schedule_snapshot.snapshot_schedule_payload": {
                "snapshot_schedule_id": 7,
                "snapshot_start_time": TOMORROW,
                "snapshot_payload_type": 4,
                "snapshot_cause": 0x010000,
            },
            "snapshot_schedule": {
                "frequency": 3,
                "frequency_type": 2,
                "frequency_wild_card": 1,
            },
            "schedule_snapshot_response": {
                "response_snapshot_schedule_id": 7,
                "snapshot_schedule_confirmation": 0,
            },
        },
    ),
    (
        "start_sampling",
        {"sample_type": "instantaneous_demand", "interval": 1, "max_samples": 300},
        {
            "start_sampling": {
                "start_sampling_time": NOW,
                "sample_type": 4,
                "sample_request_interval": 1,
                "max_number_of_samples": 300,
            },
            "start_sampling_response": {"sample_id": 2},
        },
    ),
    (
        "get_samples",
        {"sample_id": 2, "start": iso(YESTERDAY), "count": 3},
        {
            "get_sampled_data": {
                "sample_id": 2,
                "sample_start_time": YESTERDAY,
                "sample_type": 4,
                "number_of_samples": 3,
            },
            "get_sampled_data_rsp": {"number_of_samples": 3, "samples": 3600},
        },
    ),
    (
        "stop_sampling",
        {"sample_id": 2},
        {"start_sampling": {"start_sampling_time": CANCEL}},
    ),
    (
        "change_supply",
        {"status": "off_armed"},
        {
            "change_supply": {
                "provider_id": PROVIDER,
                "implementation_date_time": NOW,
                "proposed_supply_status": 1,
                "supply_control_bits": 1,
            },
            "supply_status_response": {
                "provider_id": PROVIDER,
                "supply_status_after_implementation": 1,
            },
        },
    ),
    (
        "local_change_supply",
        {"status": "on"},
        {"local_change_supply": {"proposed_supply_status": 2}},
    ),
    (
        "change_supply",
        {"status": "off", "at": iso(TOMORROW)},
        {
            "change_supply": {
                "implementation_date_time": TOMORROW,
                "proposed_supply_status": 0,
            }
        },
    ),
    (
        "cancel_supply_change",
        {},
        {"change_supply": {"implementation_date_time": CANCEL}},
    ),
    (
        "set_supply_policy",
        CALLS["set_supply_policy"],
        {
            "set_supply_status": {
                "supply_tamper_state": 0,
                "supply_depletion_state": 1,
                "supply_uncontrolled_flow_state": 2,
                "load_limit_supply_state": 3,
            }
        },
    ),
    (
        "reset_load_limit_counter",
        {},
        {"reset_load_limit_counter": {"provider_id": PROVIDER}},
    ),
    (
        "set_uncontrolled_flow_threshold",
        {"threshold": 0.6, "stabilisation_period": 2.5, "measurement_period": 300},
        {
            "set_uncontrolled_flow_threshold": {
                "provider_id": PROVIDER,
                "uncontrolled_flow_threshold": 6,
                "unit_of_measure": 0,
                "multiplier": 1,
                "divisor": 10,
                "stabilisation_period": 25,
                "measurement_period": 300,
            }
        },
    ),
    ("set_alarm_mask", {"disable": "low_battery"}, {"": {"attr_id": 0x0800}}),
]


def value(shown):
    """Return a number, or a time as Unix time."""
    if shown[0].isdigit() and ":" not in shown:
        return int(shown, 0)
    if shown[0].isdigit():
        return datetime.fromisoformat(shown).timestamp()
    when = datetime.strptime(shown.split(".")[0] + "Z", "%b %d, %Y %H:%M:%S%z")
    return when.timestamp()


def fields_in(packet, command, names):
    prefix = f"{PREFIX}{command}." if command else PREFIX
    return {
        name: value(packet[prefix + name][0])
        for name in names
        if prefix + name in packet
    }


async def test_every_action(rig, monkeypatch):
    monkeypatch.setenv("TZ", "UTC")
    home = await Home.start(
        rig, meter({0x0601: 9200}), allow_supply_control=True, provider_id=PROVIDER
    )
    home.server.supply.provider_id = PROVIDER
    spans = []
    for action, data, _ in STEPS:
        first = len(rig.log)
        await home.call(action, **data)
        await rig.advance(4)
        spans.append(slice(first, len(rig.log)))

    packets = dissect(rig.log)
    assert len(packets) == len(rig.log)
    assert [each for each in packets if each.malformed] == []
    for (action, _, frames), span in zip(STEPS, spans, strict=True):
        for command, meant in frames.items():
            found = [fields_in(each, command, meant) for each in packets[span]]
            assert meant in found, (action, command)
    (write,) = (p for p in packets if p.numbers("zbee_zcl.cmd.id") == [0x02])
    assert write.numbers("zbee_zcl.attr.bitmap16") == [0xFFFD]
    assert len({action for action, _, _ in STEPS}) == 16
