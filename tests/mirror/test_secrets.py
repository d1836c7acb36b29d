"""What a mirror does not give away."""

import json
import struct

from homeassistant.const import MATCH_ALL
from homeassistant.core import Context, callback
import pytest
from zigpy.zcl.foundation import DataTypeId

from simulator.cluster import Cluster
from simulator.smart_energy import make_smart_energy
from tests.mirror.estate import BOTH_STICKS, METERING, PREPAYMENT, Sleeper, display, gas
from tests.mirror.test_serving import harnesses
from tests.user import left_to_restore

CODE = b"73941234567890123456"
CREDIT, TOP_UP_AMOUNT, SITE_ID, CUSTOMER_ID = 0x0001, 0x0101, 0x0307, 0x0311


@pytest.fixture
def tokens(shared):
    """The ids of the top-up codes, and of the card that top-ups are bought for."""
    clusters = json.loads(shared("spec/neighbour-clusters.json").read_text())
    ids = [
        int(each["id"], 16)
        for each in clusters["clusters"]["Prepayment"]["attributes"]
        if each["name"].startswith(("TopUpCode", "TokenCarrier"))
    ]
    assert len(ids) == 6
    return ids


async def discovered(reader, mirror, cluster):
    _, listing = await reader.command(
        mirror, 0x0C, b"\0\0\xff", cluster=cluster, general=True, from_server=False
    )
    return [each for each, _ in struct.iter_unpack("<HB", listing[1:])]


@pytest.mark.parametrize("radio", BOTH_STICKS)
async def test_top_up_codes_are_neither_served_nor_kept(rig, tokens, hass_storage):
    node = gas()
    node.endpoints[1].add(Cluster(PREPAYMENT))
    meter, reader = await harnesses(rig, node, display())
    mirror = await meter.request_mirror()
    for each in tokens:
        records = (each, 0x41, CODE), (TOP_UP_AMOUNT, 0x2B, 2000)
        assert await meter.report(mirror, *records, cluster=PREPAYMENT) == 0

    for each in tokens:
        assert await reader.read(mirror, each, TOP_UP_AMOUNT, cluster=PREPAYMENT) == {
            each: None,
            TOP_UP_AMOUNT: (0x2B, 2000),
        }
    assert await discovered(reader, mirror, PREPAYMENT) == [TOP_UP_AMOUNT]
    # ZHA's diagnostics, which users attach to bug reports, show zigpy's cache.
    cached = rig.zigpy_device(node).endpoints[1].in_clusters[PREPAYMENT]._attr_cache
    assert [cached.get(each) for each in (TOP_UP_AMOUNT, *tokens)] == [
        2000,
        *[None] * 6,
    ]
    await rig.flush_stores()
    assert CODE.hex() not in json.dumps(hass_storage)


async def test_the_smart_energy_profile_opens_no_more(rig):
    """Any device can write that profile into its frames."""
    meter, reader = await harnesses(rig, make_smart_energy(gas()), display(0x0109))
    mirror = await meter.request_mirror()
    records = (0x0103, 0x41, CODE), (CREDIT, 0x2B, 5)
    await meter.report(mirror, *records, cluster=PREPAYMENT)
    assert await reader.read(mirror, 0x0103, CREDIT, cluster=PREPAYMENT) == {
        0x0103: None,
        CREDIT: (0x2B, 5),
    }


async def test_a_code_that_an_earlier_release_stored_is_dropped(rig, hass_storage):
    meter, reader = await harnesses(rig, gas(), display())
    mirror = await meter.request_mirror()
    await meter.report(mirror, (CREDIT, 0x2B, 5), cluster=PREPAYMENT)
    entries = rig.hass.config_entries
    assert await entries.async_unload(rig.entry.entry_id)
    (stored,) = hass_storage["se_metering.mirrors"]["data"]["mirrors"].values()
    stored["values"].append([PREPAYMENT, f"03014114{CODE.hex()}", 1.0])
    assert await entries.async_setup(rig.entry.entry_id)
    await rig.advance(5)

    assert await reader.read(mirror, 0x0103, CREDIT, cluster=PREPAYMENT) == {
        0x0103: None,
        CREDIT: (0x2B, 5),
    }
    await rig.restart()
    assert CODE.hex() not in json.dumps(hass_storage)


async def test_who_lives_here_is_for_home_assistant_only(all_entities_enabled, rig):
    meter, reader = await harnesses(rig, gas(), display())
    mirror = await meter.request_mirror()
    records = (SITE_ID, 0x41, b"1200023305967"), (CUSTOMER_ID, 0x41, b"A-42")
    await meter.report(mirror, (0x0000, 0x25, 7), *records)
    await rig.advance(60)

    assert await reader.read(mirror, 0x0000, SITE_ID, CUSTOMER_ID) == {
        0x0000: (0x25, 7),
        SITE_ID: None,
        CUSTOMER_ID: None,
    }
    assert await discovered(reader, mirror, METERING) == [0x0000]
    assert rig.state(meter.node, SITE_ID).state == "1200023305967"


@pytest.mark.parametrize("attribute", [0x0206, SITE_ID, 0x0308, 0x030E, CUSTOMER_ID])
async def test_a_queued_read_names_the_premises_only_to_those_who_may_ask(
    rig, attribute, hass_admin_user, hass_read_only_user
):
    node, events = gas(), []
    node.metering.define(attribute, DataTypeId.octstr, b"1200023305967")
    home = await Sleeper.start(rig, node)
    rig.hass.bus.async_listen(MATCH_ALL, callback(lambda e: events.append(e.as_dict())))
    request = await home.queue("read_attributes", attributes=[attribute, "divisor"])
    await home.wake()

    def values(result):
        return [each["value"] for each in result["response"]["attributes"].values()]

    async def told(user):
        context = Context(user_id=user and user.id)
        return await home.call("get_action_result", context, request_id=request)

    assert values(home.results()[request]) == ["**REDACTED**", 1000]
    events.append(await told(hass_read_only_user))
    assert values(events[-1]) == ["**REDACTED**", 1000]
    hass_read_only_user.mock_policy({"entities": True})
    for user in (hass_read_only_user, hass_admin_user, None):
        whole = await told(user)
        assert values(whole) == ["1200023305967", 1000]

    # An earlier release left the whole response for Home Assistant to restore.
    assert await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    last = left_to_restore(rig, rig.entity_id(node, "events"))
    last.last_event_attributes["response"] = whole["response"]
    assert await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.advance(5)
    assert values(rig.state(node, "events").attributes) == ["**REDACTED**", 1000]
    assert "1200023305967" not in repr(events)
