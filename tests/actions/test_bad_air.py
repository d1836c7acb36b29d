"""Every action with a fifth of the frames lost, repeated or late, and all at once."""

import asyncio
from collections import Counter
import time

from homeassistant.exceptions import HomeAssistantError
import pytest

from simulator.metering import meter
from simulator.network import Interference
from simulator.server import equip
from tests.harness.commands import Home, iso, key_of

FEWEST_ROUNDS, MOST_ROUNDS = 6, 20
# Ten tiers take two fragments a payload, and the meter exports too.
VALUES = {0x0001: 777, 0x0023: 10} | {0x0100 + n: 1000 + n for n in range(20)}
TIERS = [[(1000 + n) / 1000 for n in range(flow, 20, 2)] for flow in (0, 1)]
CLEAR_ERRORS = {"no_answer", "snapshot_incomplete"}
SUPPLY_COMMANDS = range(0x0A, 0x0F)


def total(at):
    """A register whose every interval differs from the next."""
    return int(at) // 60 * (int(at) // 60 % 1000 + 1000) % 10**6 + int(at) * 1000


async def busy_home(rig):
    home = await Home.start(rig, meter(VALUES), allow_supply_control=True)
    server = home.server
    server.profile.totals = server.sampling.sources = {0: total}
    server.sampling.preconfigure()
    server.sampling.capacity = 100
    server.snapshots.payload_types = (4, 5)
    for _ in range(4):
        server.snapshots.take(0x02)
    return home


def questions(start):
    """Each action that only asks, with its data and a check of its answer."""
    ends = [start - 86400 + 1800 * n for n in range(1, 61)]
    used = [(total(at) - total(at - 1800)) / 1000 for at in ends]
    since = iso(ends[0] - 1799)

    def snapshots(response):
        return [(each["id"], each["tiers"]) for each in response["snapshots"]]

    return [
        (
            "get_profile",
            {"start": since, "count": 47},
            lambda r: (
                [(each["end"], each["value"]) for each in r["intervals"]]
                == list(zip(map(iso, ends), used, strict=True))[:47]
            ),
        ),
        (
            "get_profile",
            {"end": iso(ends[29]), "count": 30},
            lambda r: [each["value"] for each in r["intervals"]] == used[:30],
        ),
        (
            "get_samples",
            {"sample_id": 0, "start": since, "count": 47},
            lambda r: [each["value"] for each in r["samples"]] == used[:47],
        ),
        (
            "get_snapshots",
            {"causes": ["end_of_billing_period"]},
            lambda r: (
                snapshots(r) == [(n, each) for n in range(1, 5) for each in TIERS]
            ),
        ),
        (
            "take_snapshot",
            {},
            lambda r: (
                r["snapshots"][0]["id"] > 4
                and snapshots(r) == [(r["snapshots"][0]["id"], each) for each in TIERS]
            ),
        ),
        (
            "read_attributes",
            {"attributes": [*range(0x0100, 0x0115)]},
            lambda r: (
                [each["raw"] for each in r["attributes"].values()]
                == list(range(1000, 1020))
                and r["unsupported"] == ["current_tier11_summation_delivered"]
            ),
        ),
    ]


def orders(home, turn):
    """Each action that changes something, with a check against the meter itself."""
    server, values, odd = home.server, home.metering, turn % 2
    state = ("off_armed", "on")[odd]
    return [
        (
            "request_fast_poll",
            {"period": 20 + turn, "duration": 1},
            lambda r: r["period"] == 20 + turn,
        ),
        (
            "schedule_snapshot",
            {"every": turn + 1, "period_unit": "day"},
            lambda _: server.snapshots.schedules[1].snapshot_schedule == turn + 1,
        ),
        (
            "start_sampling",
            {
                "sample_type": "consumption_delivered",
                "interval": 9,
                "max_samples": turn + 1,
            },
            lambda r: server.sampling.sessions[r["sample_id"]].max_samples == turn + 1,
        ),
        (
            "set_alarm_mask",
            {("disable", "enable")[odd]: "check_meter"},
            lambda r: values[0x0800] & 1 == ("check_meter" in r["enabled"]) == odd,
        ),
        (
            "change_supply",
            {"status": state},
            lambda r: r["status"] == server.supply.status.name.lower() == state,
        ),
        (
            "local_change_supply",
            {"status": ("on", "off_armed")[odd]},
            lambda r: r["status"] == server.supply.status.name.lower() != state,
        ),
        (
            "change_supply",
            {"status": "off", "at": iso(time.time() + 86400), "replace": True},
            lambda r: r["status"] is None and server.supply.pending,
        ),
        ("cancel_supply_change", {}, lambda _: server.supply.pending is None),
        (
            "set_supply_policy",
            dict.fromkeys(
                ("tamper", "depletion", "uncontrolled_flow", "load_limit"), state
            ),
            lambda _: values[0x0607] == 1 + odd,
        ),
        ("reset_load_limit_counter", {}, lambda _: values[0x0606] == 0),
        (
            "set_uncontrolled_flow_threshold",
            {"threshold": turn + 1, "stabilisation_period": 1, "measurement_period": 1},
            lambda _: values[0x0B10] == turn + 1,
        ),
    ]


@pytest.mark.parametrize("seed", [1, 2])
async def test_right_answer_or_clear_error(rig, start_time, seed):
    home, right = await busy_home(rig), Counter()
    rig.network.interference = Interference(
        loss=0.2, duplication=0.2, delay=0.2, seed=seed
    )

    async def attempt(action, data, is_right):
        try:
            response = await home.call(action, **data)
        except HomeAssistantError as error:
            key = key_of(error)
            assert key in CLEAR_ERRORS or key.startswith(
                ("outcome_unknown", "nothing_pending", "too_many_pending")
            ), (action, key)
            return None
        assert is_right(response), (action, response)
        right[action] += 1
        return response

    turn = 0
    while turn < FEWEST_ROUNDS or len(right) < 16:
        assert turn < MOST_ROUNDS, f"Some action never succeeds: {right}"
        home.metering[0x0606] = 3
        for action, data, is_right in questions(start_time.timestamp()) + orders(
            home, turn
        ):
            response = await attempt(action, data, is_right)
            if response and action == "start_sampling":
                sessions = home.server.sampling.sessions
                await attempt(
                    "stop_sampling",
                    response,
                    lambda _, gone=response["sample_id"], held=sessions: (
                        gone not in held
                    ),
                )
            if "supply" in action:
                # The simulated air delivers copies that a meter's radio would drop.
                await rig.advance(3)
        turn += 1

    for command in SUPPLY_COMMANDS:
        if command != 0x0B:
            assert len(home.sent(command)) == turn
    changes = [each for each in home.sent(0x0B) if each[12:16] != b"\xff" * 4]
    assert len(set(changes)) == len(changes) <= 2 * turn


async def test_concurrent_calls_do_not_mix_their_answers(rig, start_time):
    home = await busy_home(rig)
    other = equip(meter({0x0302: 10})).node
    await rig.join(other)
    await rig.settle()
    rig.network.interference = Interference(duplication=0.3, delay=0.5, seed=3)

    elsewhere = (
        "get_profile",
        {"device_id": rig.device_id(other)},
        lambda r: [each["value"] for each in r["intervals"]] == [180] * 48,
    )
    calls = [*questions(start_time.timestamp()), elsewhere] * 2 + [
        each for each in orders(home, 0) if "change" not in each[0]
    ]
    responses = await asyncio.gather(
        *(home.call(action, **data) for action, data, _ in calls)
    )
    for (action, _, is_right), response in zip(calls, responses, strict=True):
        assert is_right(response), (action, response)
