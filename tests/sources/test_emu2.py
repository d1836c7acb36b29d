"""An EMU-2: what it can be asked, what goes wrong with it, and its set-up."""

from datetime import UTC, datetime
import os
import select
import time

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.service_info.usb import UsbServiceInfo
import pytest

from custom_components.se_metering.sources.emu2.port import Port
from simulator.gateways.emu2 import GAS_METER, METER, Emu2
from simulator.gateways.house import Message
from tests.user import change_settings, errors_logged, repairs, statistics

from .home import POWER, TOTAL, begin, fill_in, finish, set_up, submit
from .test_gateways import shows_the_house


@pytest.mark.parametrize(
    "fault",
    [{"pushes": False}, {"answers": False}, {"pushes": False, "delay": 4}],
    ids=str,
)
async def test_reports_or_answers_alone_will_do(rig, emu2, house, fault):
    vars(emu2).update(fault)
    shown = await finish(rig, await fill_in(rig, emu2))
    await rig.advance(260)
    for _ in range(20):
        await rig.advance(15)
        assert shows_the_house(shown, house, lag=60 if emu2.answers else 260)


async def test_a_message_is_shown_and_confirmed(rig, emu2, house):
    shown = await set_up(rig, emu2)
    house.message = Message(7, "Peak < 9 pm & €0.40")
    await rig.until(lambda: shown.state("message").state == house.message.text, 70)
    with pytest.raises(HomeAssistantError) as refusal:
        await shown.call("confirm_message", answer="yes")
    assert refusal.value.translation_key == "not_supported"
    assert await shown.call("confirm_message") == {"message_id": 7}
    assert house.message.confirmed
    assert shown.state("message").attributes["confirmed"]
    house.message = None
    await rig.until(lambda: shown.state("message").state == "unknown", 70)


@pytest.mark.parametrize("unit", [1, 60])
async def test_fast_poll_lasts_as_asked_in_either_unit(rig, emu2, unit):
    emu2.fast_poll_unit = unit
    shown = await set_up(rig, emu2)
    run = await shown.call("request_fast_poll", period=1, duration=2)
    assert (run["period"], run["granted_by_meter"]) == (4, True)
    ends_at = datetime.fromisoformat(run["ends_at"]).timestamp()
    assert ends_at == pytest.approx(time.time() + 120, abs=2)
    assert emu2.commands.count("set_fast_poll") == (2 if unit == 1 else 1)
    await rig.advance(200)
    assert emu2.commands.count("get_instantaneous_demand") in range(29, 33)


@pytest.mark.parametrize("enable_statistics", [True])
async def test_its_log_is_imported_and_exported(
    recorder_mock, rig, emu2, house, caplog
):
    shown = await set_up(rig, emu2)
    await rig.advance(200)
    await shown.call("import_history")
    address = shown.entry.data["address"].replace(":", "")
    for channel, usage in (("delivered", house.imported), ("received", house.exported)):
        rows = await statistics(
            rig, f"se_metering:{address}_1_consumption_{channel}", "hour"
        )
        assert len(rows) >= 23
        for earlier, row in zip(rows[-23:], rows[-22:], strict=False):
            used = usage.between(row["start"], row["end"]) / 1000
            assert row["sum"] - earlier["sum"] == pytest.approx(used)
    start = datetime.fromtimestamp(time.time() // 3600 * 3600 - 7200, UTC)
    export = await shown.call("export_green_button", start=start.isoformat())
    assert export["readings"] == 8
    assert errors_logged(caplog) == []


async def test_a_late_page_is_not_taken_for_another_channel(rig, emu2):
    shown = await set_up(rig, emu2)
    emu2.delay = 20
    for channel in ("consumption_delivered", "consumption_received"):
        with pytest.raises(HomeAssistantError) as failure:
            await shown.call("get_profile", channel=channel, count=2)
        assert failure.value.translation_key == "no_answer"


async def test_attributes_are_read_or_called_unsupported(rig, emu2, house):
    shown = await set_up(rig, emu2)
    names = ["instantaneous_demand", "current_summation_delivered", "status"]
    read = await shown.call("read_attributes", attributes=names)
    assert read["attributes"]["instantaneous_demand"]["raw"] == house.power
    assert read["unsupported"] == ["status"]
    await emu2.stop()
    await rig.advance(1)
    for action, data in (
        ("read_attributes", {"attributes": names}),
        ("get_profile", {}),
    ):
        with pytest.raises(HomeAssistantError) as failure:
            await shown.call(action, **data)
        assert failure.value.translation_key == "unreachable"


async def test_meters_are_never_mixed(rig, emu2, house, caplog):
    second = "0x025e000000006230"
    emu2.meters = {GAS_METER: "gas", METER: "0x0000", second: "electric"}
    shown = await set_up(rig, emu2)
    for _ in range(8):
        tag, fields = emu2.summation(second)
        emu2.send(tag, fields | {"SummationDelivered": hex(int(time.time()))})
        await rig.advance(20)
        assert shows_the_house(shown, house)
    # It does not say in what unit gas is counted, so the user has to.
    assert len(shown.entry.subentries) == 2
    assert shown.registered(TOTAL, 2) is None
    assert [each.translation_key for each in repairs(rig)] == ["no_scale"]
    await change_settings(rig, shown, 2, unit="cubic_metre")
    assert repairs(rig) == []
    assert 0 <= house.gas.total(time.time()) - shown.number(TOTAL, 2) * 1000 < 20
    assert errors_logged(caplog) == []


async def test_rubbish_is_silence_and_no_old_power_comes_back(rig, emu2, house, caplog):
    shown = await set_up(rig, emu2)
    emu2.pushes = emu2.answers = False
    entity = (
        b'<InstantaneousDemand><!DOCTYPE a [<!ENTITY b "1">]></InstantaneousDemand>'
    )
    for _ in range(10):
        emu2.write(entity + b"<InstantaneousDemand>" + bytes(range(256)) * 100)
        await rig.advance(10)
    assert not shown.available
    await rig.advance(20)
    emu2.send(*emu2.summation())
    await rig.advance(1)
    assert shows_the_house(shown, house)
    assert shown.state(POWER).state == "unknown"
    assert errors_logged(caplog) == []


async def test_another_emu2_on_its_port_is_not_read(rig, emu2, caplog):
    shown = await set_up(rig, emu2)
    own, emu2.mac = emu2.mac, "0x025e000000006202"
    await rig.advance(200)
    assert not shown.available
    (warning,) = errors_logged(caplog)
    assert "another gateway is on its port" in warning
    emu2.mac = own
    await rig.until(lambda: shown.available, 80)


def test_a_command_that_unpairs_cannot_be_sent():
    with pytest.raises(ValueError, match="must not be sent"):
        Port(None).send("factory_reset", {})


async def test_it_is_read_on_a_real_serial_device(rig, house):
    """A pseudo-terminal, where the other tests have a socket."""
    ours, theirs = os.openpty()
    emu2 = Emu2(house)

    def write(data):
        os.write(ours, data)
        # The kernel hands it over a moment later, which virtual time would skip.
        select.select([theirs], [], [], 10)

    emu2.write = write
    for fragment in (emu2.summation(), emu2.demand()):
        rig.hass.loop.call_later(2, emu2.send, *fragment)
    step = await fill_in(rig, emu2, device=os.ttyname(theirs))
    assert step["step_id"] == "finish"
    assert os.read(ours, 1000).startswith(b"<Command><Name>initialize</Name></Command>")
    await rig.advance(1)
    os.close(ours)
    os.close(theirs)


async def test_ports_that_will_not_do(rig, emu2, tmp_path):
    await rig.start_zha()
    form = await submit(rig, await begin(rig), {"gateway": True})
    form = await submit(rig, form, {"next_step_id": "emu2"})
    emu2.pushes = emu2.answers = False
    (tmp_path / "file").touch()
    for path, error in (
        (rig.stick.path, "port_in_use"),
        (" ", "cannot_connect"),
        (str(tmp_path / "missing"), "cannot_connect"),
        (str(tmp_path / "file"), "cannot_connect"),
        ("nonsense://", "cannot_connect"),
        ("socket://", "cannot_connect"),
        (emu2.path, "no_emu2"),
    ):
        form = await submit(rig, form, {"device": path})
        assert form["errors"] == {"base": error}, path
    assert len(rig.stick.ports) == 1


async def test_an_unpaired_one_can_be_set_up_and_waits(rig, emu2):
    emu2.joined = False
    menu = await fill_in(rig, emu2)
    menu = await submit(rig, menu, {"next_step_id": "listen"})
    assert menu["step_id"] == "no_reading"
    shown = await finish(rig, menu)
    emu2.joined = True
    await rig.until(lambda: shown.number(TOTAL), 60)


async def test_usb_discovery_opens_nothing_unasked(rig, emu2):
    usb = UsbServiceInfo(
        device=emu2.path,
        vid="04B4",
        pid="0003",
        serial_number="1",
        manufacturer="Rainforest Automation, Inc.",
        description="EMU-2",
    )
    form = await begin(rig, "usb", usb)
    await rig.advance(10)
    assert not emu2.commands
    await finish(rig, await submit(rig, form, {"device": emu2.path}))
    assert (await begin(rig, "usb", usb))["reason"] == "already_configured"


async def test_another_port_keeps_the_meter(rig, emu2, house, power_up):
    shown = await set_up(rig, emu2)

    async def move_to(path):
        form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
        return await submit(rig, form, {"device": path})

    assert (await move_to(emu2.path))["reason"] == "gateway_updated"
    stranger = await power_up(Emu2(house, mac="0x025e000000006202"))
    assert (await move_to(stranger.path))["errors"] == {"base": "other_gateway"}
    await emu2.stop()
    moved = await power_up(Emu2(house))
    assert (await move_to(moved.path))["reason"] == "gateway_updated"
    await rig.advance(60)
    assert shows_the_house(shown, house)


async def test_what_it_does_not_push_is_not_taken_from_its_cache(rig, emu2, house):
    shown = await set_up(rig, emu2)
    emu2.pushes = False
    await rig.advance(600)
    assert shows_the_house(shown, house)
