"""Events from changes and alarms, through real ZHA."""

from simulator.metering import meter
from tests.harness.commands import Home

BIND = 0x0021


def alarm(name, code):
    return "alarm", {"alarm": name, "code": code}


def cleared(name):
    return "alarm_cleared", {"alarm": name}


async def test_alarms(rig):
    home = await Home.start(rig, meter({0x0200: 0x02, 0x0204: 0}))
    alarms = home.server.alarms

    async def events(seconds=40):
        await rig.advance(seconds)
        return home.took_events()

    # A battery that was low from the start is no news.
    assert await events() == []

    # The command and the status bit are one alarm.
    alarms.raise_alarm(0x02)
    assert await events(100) == [alarm("tamper_detect", 2)]
    alarms.clear(0x02)
    assert await events() == [cleared("tamper_detect")]
    alarms.raise_alarm(0x08)
    home.metering.push({0x0204: 0x01})
    assert await events() == [alarm("meter_cover_removed", 8)]
    alarms.raise_alarm(0x09)
    home.metering.push({0x0204: 0})
    assert await events() == [cleared("meter_cover_removed")]

    for code in (0x24, 0x24, 0x25, 0x42):
        alarms.raise_alarm(code)
    assert await events() == [
        alarm("over_voltage", 0x24),
        cleared("over_voltage"),
        alarm("code_66", 0x42),
    ]

    # Exporting is a state, not a fault.
    home.metering.push({0x0204: 1 << 31 | 1 << 26 | 1 << 13})
    assert await events() == [
        alarm("moisture_detected", None),
        alarm("current_no_voltage", 0x22),
    ]

    # Another cluster's alarm, a cut one, and one that the user has turned off.
    alarms.alarms.send(0x00, bytes.fromhex("020100"))
    alarms.alarms.send(0x00, b"\x02")
    await home.call("set_alarm_mask", disable=["power_quality"])
    alarms.raise_alarm(0x04)
    assert await events() == []


async def test_alarms_cluster_is_bound_once_and_after_a_new_join(rig):
    def is_bound():
        return bool(home.server.alarms.alarms.destinations())

    def binds():
        frames = rig.log.where(home.node, cluster=BIND).sent
        return [each for each in frames if each.data[10:12] == b"\x09\x00"]

    home = await Home.start(rig)
    assert is_bound()
    await rig.restart()
    await rig.advance(60)
    assert binds() == []

    await rig.remove(home.node)
    assert not is_bound()
    rig.network.interference.drop = lambda frame: (
        frame.is_zdo and frame.cluster == BIND and frame.data[10:12] == b"\x09\x00"
    )
    await rig.join(home.node)
    await rig.advance(600)
    assert len(binds()) == 1
    rig.network.interference.drop = None
    await rig.advance(3600)
    assert is_bound()


async def test_only_true_changes_are_events(rig):
    home = await Home.start(rig, meter({0x0020: 1}))

    async def push(*reports):
        for values in reports:
            home.metering.push(values)
            await rig.advance(1)
        return home.took_events()

    # Repeats, non-values and reserved values in between change nothing.
    odd = ({0x0014: 0xFF, 0x0020: 0xFF}, {0x0014: 9, 0x0020: 99})
    assert await push(*odd, {0x0014: 2, 0x0020: 1}) == []
    assert await push({0x0020: 2}) == [("tier_changed", {"tier": 2, "previous": 1})]

    await home.reload()
    await rig.restart(downtime=600)
    await rig.unplug()
    await rig.replug()
    await rig.advance(600)
    assert home.took_events() == []

    # What changed while it was out of reach is told on its return.
    home.node.online = False
    await rig.until(lambda: rig.state(home.node, 0x0014).state == "unavailable", 9000)
    home.metering[0x0014] = 1
    home.node.online = True
    await rig.advance(2000)
    assert home.took_events()[1:] == [
        ("meter_back", {}),
        ("supply_changed", {"status": "off_armed", "previous": "on"}),
    ]
