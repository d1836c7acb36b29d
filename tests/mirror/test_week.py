"""Three sleeping meters through a week of restarts and lost frames."""

from collections import Counter
from decimal import Decimal
import random
import time

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
import pytest

from simulator import household
from simulator.network import Interference
from simulator.values import decode_read_response, decode_records
from tests.harness.commands import unix
from tests.mirror.estate import (
    BOTH_STICKS,
    METERING,
    British,
    Sleeper,
    list_mirrors,
    sent_in_its_sleep,
    start,
)
from tests.user import errors_logged, number

HOUR = 3600
TAKE_SNAPSHOT, CHANGE_SUPPLY, TRANSFER_DATA = (
    (METERING, 0x05),
    (METERING, 0x0B),
    (0x0704, 1),
)
COMMANDS = {
    "take_snapshot": TAKE_SNAPSHOT,
    "change_supply": CHANGE_SUPPLY,
    "send_tunnel_data": TRANSFER_DATA,
}


def arrivals(rig, home, action):
    cluster, command = COMMANDS[action]
    frames = rig.log.where(home.node, cluster=cluster, command=command).sent
    return [frame for frame in frames if frame.fate == "delivered"]


def reported_totals(rig, home):
    reports = rig.log.where(home.node, cluster=METERING, general=0x0A)
    counts = {
        value
        for frame in reports
        for attribute, _, value in decode_records(frame.zcl.payload)
        if attribute == 0x0000
    }
    # It is also read when the meter joins, and as a sign of life.
    for frame in rig.log.where(home.node, cluster=METERING, general=0x01).received:
        if record := decode_read_response(frame.zcl.payload).get(0x0000):
            counts.add(record[1])
    return {Decimal(each) / 1000 for each in counts}


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_a_week(rig, radio, caplog):
    dice = random.Random(radio)
    rig.zha_housekeeping = HOUR
    homes = british, water, _ = [
        British.of(rig),
        Sleeper.of(
            rig,
            household.water_meter(poll_interval=None),
            scheme=1,
            flags_are_sent=False,
        ),
        Sleeper.of(rig, household.heat_meter(profile=0x0109)),
    ]
    for home in homes:
        home.server.profile.days = 1
        home.server.sampling.preconfigure(days=1)
    await start(rig, *(home.node for home in homes))
    for home in homes:
        await home.configure(allow_supply_control=True)
    owners = {rig.entity_id(home.node, 0x0000): home for home in homes}
    shown = {home: set() for home in homes}

    @callback
    def note_total(event):
        state = event.data["new_state"]
        if state and state.entity_id in owners and state.state[0].isdigit():
            shown[owners[state.entity_id]].add(Decimal(state.state))

    rig.hass.bus.async_listen(EVENT_STATE_CHANGED, note_total)
    rig.network.interference = Interference(loss=0.1, seed=dice.randrange(1000))
    queued, began = {}, time.time()
    for hour in range(7 * 24):
        await rig.advance(max(began + (hour + dice.random()) * HOUR - time.time(), 0))
        # Longer than a supply command lives. After six hours ZHA itself would call.
        water.node.online = not 14 <= hour % 24 < 18
        if hour % 2 and hour < 160:
            home = dice.choice(homes)
            action = dice.choice(list(COMMANDS)[: 3 if home is british else 2])
            data = {
                "change_supply": {"status": dice.choice(["on", "off"])},
                "send_tunnel_data": {"data": f"{hour:02x}"},
            }.get(action, {})
            request = await home.queue(action, **data)
            (entry,) = (
                each
                for each in rig.state(home.node, "pending").attributes["requests"]
                if each["request_id"] == request
            )
            queued[request] = home, action, time.time(), unix(entry["expires_at"])
        match hour % 24:
            case 5:
                await rig.restart(downtime=dice.choice([0, 600, 3 * HOUR]))
            case 13:
                await rig.reload_zha()
            case 19:
                await british.reload()
    rig.network.interference = Interference()
    await rig.advance(HOUR)

    # No reading lands on the wrong meter.
    for home in homes:
        own = reported_totals(rig, home)
        assert len(shown[home]) > 50
        assert shown[home] <= own
        assert number(rig, home.node, 0x0000) == max(own)
        assert not any(own & reported_totals(rig, o) for o in homes if o is not home)
    endpoints = [each["mirror_endpoint"] for each in await list_mirrors(rig)]
    assert sorted(endpoints) == ([1, 1, 1] if radio == "deconz" else [160, 161, 162])

    # Nothing is sent to a sleeping meter.
    assert sent_in_its_sleep(rig) == []
    assert not [frame for frame in rig.log.sent if frame.fate == "unreachable"]

    # Each command is carried out once, in its time, or reported as expired.
    outcomes = {key: each for home in homes for key, each in home.outcomes().items()}
    assert outcomes.keys() == queued.keys()
    for home in homes:
        for action in COMMANDS:
            periods = [
                period
                for key, (owner, name, *period) in queued.items()
                if (owner, name) == (home, action) and outcomes[key] != "expired"
            ]
            frames = arrivals(rig, home, action)
            assert len(frames) == len(periods), (home.node, action)
            for frame, (queued_at, expiry) in zip(frames, periods, strict=True):
                assert queued_at <= frame.time < expiry
        assert len(home.server.snapshots.stored) == len(
            arrivals(rig, home, "take_snapshot")
        )
    counts = Counter(outcomes.values())
    assert counts["done"] > 40
    assert counts["expired"] > 5
    lost = sum(frame.fate == "lost" for frame in rig.log)
    assert 0.08 < lost / len(rig.log) < 0.12
    assert not errors_logged(caplog)
    print(f"{len(rig.log)} frames, {lost} lost; {dict(counts)}")
