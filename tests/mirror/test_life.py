"""A mirror from request to removal, through real ZHA."""

from decimal import Decimal
import json
import time

import pytest

from custom_components.se_metering.diagnostics import async_get_config_entry_diagnostics
from simulator.metering import price_cluster
from tests.harness.commands import unix
from tests.mirror.estate import (
    BOTH_STICKS,
    British,
    Harness,
    Sleeper,
    gas,
    list_mirrors,
    sent_in_its_sleep,
    set_options,
    start,
)
from tests.user import errors_logged, number, subentry


@pytest.mark.parametrize(
    ("radio", "profile", "endpoint"),
    [("ziggurat", 0x0104, 160), ("ziggurat", 0x0109, 160), ("deconz", 0x0109, 1)],
)
async def test_a_sleeping_meter_is_just_a_meter(rig, profile, endpoint, caplog):
    home = await Sleeper.start(rig, gas(1_234_567, profile=profile))
    assert home.client.endpoint == endpoint
    assert number(rig, home.node, 0x0000) == Decimal("1234.567")
    assert rig.state(home.node, 0x0000).attributes["device_class"] == "gas"

    home.metering[0x0000] = 1_234_900
    await rig.advance(1830)
    assert number(rig, home.node, 0x0000) == Decimal("1234.9")
    (listed,) = await list_mirrors(rig)
    assert listed == {
        "device_id": rig.device_id(home.node),
        "ieee": home.node.ieee,
        "endpoint": 1,
        "mirror_endpoint": endpoint,
        "scheme": "scheme_b",
        "last_report": rig.state(home.node, "last_report").state,
        "pending": [],
    }
    assert 0 <= time.time() - unix(listed["last_report"]) < 1800

    request = await home.queue("take_snapshot")
    await rig.restart()
    assert home.pending() == ["take_snapshot"]
    assert number(rig, home.node, 0x0000) == Decimal("1234.9")
    await home.wake()
    (snapshot,) = home.results()[request]["response"]["snapshots"]
    assert (snapshot["total"], snapshot["unit"]) == (1234.9, "m³")
    assert home.pending() == []
    assert not sent_in_its_sleep(rig)
    encrypted = {frame.encrypted for frame in rig.log.where(cluster=0x0702)}
    assert encrypted == {profile == 0x0109}
    assert not errors_logged(caplog)


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_removal_by_the_user_reaches_the_meter_when_it_wakes(rig):
    home = await Sleeper.start(rig)
    endpoint, request = home.client.endpoint, await home.queue("take_snapshot")
    await home.call("remove_mirror")
    await rig.advance(0)
    assert home.outcomes() == {request: "cancelled"}
    assert await list_mirrors(rig) == []
    assert rig.entity_id(home.node, "pending") is None
    assert await home.refuses("remove_mirror") == "not_mirrored"

    await rig.restart()
    await home.wake()
    (told,) = rig.log.where(cluster=0x0702, command=0x02).sent
    assert told.zcl.payload == bytes([endpoint, 0])
    assert home.client.endpoint is None
    await home.wake()
    assert [each["mirror_endpoint"] for each in await list_mirrors(rig)] == [endpoint]
    assert home.pending() == []


async def test_a_mirror_goes_with_its_device(rig, hass_storage):
    homes = [Sleeper.of(rig) for _ in range(3)]
    await start(rig, *(home.node for home in homes))
    await homes[2].call("remove_mirror")
    for home in homes[::2]:
        home.node.sleep.stay_awake(60)
        await rig.remove(home.node)
    assert [each["ieee"] for each in await list_mirrors(rig)] == [homes[1].node.ieee]

    await homes[1].queue("take_snapshot")
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    homes[1].node.sleep.stay_awake(60)
    await rig.remove(homes[1].node)
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(2)
    assert await list_mirrors(rig) == []
    assert not any(hass_storage["se_metering.mirrors"]["data"].values())


async def test_a_device_that_zha_does_not_have_gets_no_mirror(rig):
    await rig.start_zha()
    await rig.add_integration()
    stranger = rig.network.add(gas())
    stranger.joined, stranger.searching = True, False
    stranger.zdo.handlers.clear()
    assert await Harness(rig, stranger).command(1, 0x01) is None
    assert await list_mirrors(rig) == []


async def test_a_meter_that_joined_first_finds_the_mirror_at_its_next_wake(rig):
    home = Sleeper.of(rig)
    await rig.start_zha()
    await rig.join(home.node)
    await rig.advance(60)
    await rig.add_integration()
    assert home.client.endpoint is None
    home.metering[0x0000] = 1_000_500
    await rig.advance(1800)
    assert number(rig, home.node, 0x0000) == Decimal("1000.5")


async def test_what_was_reported_before_adoption_is_shown_after_it(rig):
    await rig.start_zha()
    await rig.add_integration()
    await set_options(rig, adopt_new_meters=False)
    home = Sleeper.of(rig, gas(values={0x0440: 4321}), scheme=None)
    await rig.join(home.node)
    await rig.advance(3600)
    assert (await list_mirrors(rig))[0]["scheme"] == "none"
    assert subentry(rig, home.node) is None
    await set_options(rig, adopt_new_meters=True)
    await rig.advance(5)
    assert number(rig, home.node, 0x0000) == 1000
    assert home.meter.known.values[0x0440] == 4321


async def test_a_meter_that_does_not_list_its_cluster(rig):
    home = Sleeper.of(rig)
    listing = home.node.zdo.handlers[0x0004]
    home.node.zdo.handlers[0x0004] = lambda asked: listing(asked).replace(
        b"\x02\x07", b"\x03\x00"
    )
    await start(rig, home.node)
    await home.settle_in()
    assert 0x0702 not in rig.zigpy_device(home.node).endpoints[1].in_clusters
    await rig.restart()
    assert number(rig, home.node, 0x0000) == 1000
    request = await home.queue("take_snapshot")
    await home.wake()
    assert home.outcomes() == {request: "done"}


@pytest.mark.parametrize(("divisor", "total"), [(1000, 1000), (None, 1_000_000)])
async def test_a_factor_that_was_not_reported_is_asked_for(rig, divisor, total):
    """Lost or absent, it must not count as 1 until the meter has said so."""
    home = Sleeper.of(rig, gas(values={0x0302: None}))
    reads = home.metering.misbehaviour.no_answer_to_reads_of
    reads.add(0x0302)
    await start(rig, home.node)
    await rig.advance(3600)
    assert home.meter.known.values[0x0000] == 1_000_000
    assert number(rig, home.node, 0x0000) is None

    home.metering.update({0x0302: divisor})
    reads.clear()
    await rig.advance(3 * 3600)
    assert number(rig, home.node, 0x0000) == total


@pytest.mark.parametrize("currency", ["GBP", None])
async def test_a_bill_is_shown_in_the_meter_s_currency(rig, currency):
    home = Sleeper.of(rig)
    if currency:
        home.node.endpoints[1].add(price_cluster(826))
    await start(rig, home.node)
    home.metering.update({0x0A00: 1234, 0x0A04: 0x20})
    for _ in range(3):
        await home.call("request_mirror_update", data="static_metering")
        await home.wake()
        await rig.advance(60)
    bill = rig.state(home.node, 0x0A00)
    assert bill.state == "12.34"
    assert bill.attributes["unit_of_measurement"] == (
        currency or rig.hass.config.currency
    )


async def test_the_guard_and_availability_work_as_for_any_meter(rig):
    home = await Sleeper.start(rig)
    for raw, shown in ((0, "1000"), (1_000_100, "1000.1")):
        home.metering[0x0000] = raw
        await rig.advance(1800)
        assert number(rig, home.node, 0x0000) == Decimal(shown)
    assert float(rig.zha_state(home.node).state) == 1000.1
    await rig.advance(3600)
    home.node.online = False
    await rig.advance(4 * 3600)
    assert rig.state(home.node, 0x0000).state == "unavailable"
    assert time.time() - unix(rig.state(home.node, "last_report").state) > 4 * 3600
    home.node.online = True
    await home.wake()
    assert number(rig, home.node, 0x0000) == Decimal("1000.1")


async def test_more_data_on_request(rig):
    home = await Sleeper.start(rig, gas(values={0x0401: 100, 0x0403: 200}))
    home.metering.update({0x0401: 150, 0x0308: "new serial"})
    response = await home.call(
        "request_mirror_update", data=["metering_month", "metering_day"]
    )
    waiting = ["metering_month", "metering_day"]
    assert response == {
        "pending": [{"action": "request_mirror_update", "data": waiting}]
    }
    await rig.restart()
    await home.wake()
    assert home.client.flags[0] & 0x1FC0 == 6 << 6
    assert number(rig, home.node, 0x0401) == Decimal("0.15")
    assert home.pending() == []
    assert 0x0308 not in home.meter.known.values

    await home.call("request_mirror_update")
    await home.wake()
    assert home.meter.known.values[0x0308] == "new serial"
    # It has no prepayment data, and is not asked for ever.
    for flags in (0x4000, 0x4000, 0):
        await home.wake()
        assert home.client.flags[0] == flags
    for data in ([], "everything"):
        assert await home.refuses("request_mirror_update", data=data) == "schema"


async def test_capacity_is_an_option(rig):
    home = await Sleeper.start(rig)
    result = await set_options(rig, mirror_capacity=1.5)
    assert result["errors"] == {"mirror_capacity": "mirror_capacity_not_whole"}
    await set_options(rig, mirror_capacity=0)
    late = Sleeper.of(rig)
    await rig.join(late.node)
    await rig.advance(40)
    assert late.client.endpoint is None
    assert [each["ieee"] for each in await list_mirrors(rig)] == [home.node.ieee]


async def test_diagnostics_hold_no_payment_token(rig):
    home = British.of(rig)
    home.british.prepayment.define(0x0101, 0x2B, 2000)
    home.british.prepayment.define(0x0103, 0x41, b"0123456789")
    home.tunnel.outbox.append(b"0123456789")
    await start(rig, home.node)
    await home.settle_in()
    await home.call("request_mirror_update")
    await home.wake()
    text = json.dumps(await async_get_config_entry_diagnostics(rig.hass, rig.entry))
    assert '"in_use": 1' in text
    assert '"tunnel_protocols": [6]' in text
    assert '"0x0101"' in text
    for secret in ("0x0103", "0123456789", b"0123456789".hex(), home.node.ieee):
        assert secret not in text


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_damaged_records_are_set_aside_and_removal_leaves_nothing(
    rig, hass_storage, caplog
):
    home = await Sleeper.start(rig)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    stored = hass_storage["se_metering.mirrors"]["data"]
    owner = f"{home.node.ieee}-1"
    stored["mirrors"]["00:00:00:00:00:00:00:09-1"] = {"profile": "?"}
    stored["requests"][owner] = [
        {"id": "a", "action": "gone", "data": {}, "expires_at": time.time() + 999}
    ]
    # As after a move from a radio that has such an endpoint.
    stored["mirrors"][owner]["endpoint"] = 77
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(5)
    assert home.outcomes() == {"a": "failed"}
    assert len(errors_logged(caplog)) == 1
    damaged = hass_storage["se_metering.mirrors"]["data"]["damaged"]
    assert list(damaged.values()) == [{"profile": "?"}]
    assert await Harness(rig, home.node).request_mirror() == 160

    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    await rig.advance(200)
    assert "se_metering.mirrors" not in hass_storage
