"""The home that release 0.1.0 stored opens whole, as its owner sees it."""

from decimal import Decimal
import struct

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
import pytest

from simulator.authority import Authority
from simulator.key_establishment import Initiator
from simulator.metering import meter
from simulator.smart_energy import make_smart_energy
from tests.user import (
    booked,
    change_settings,
    number,
    repairs,
    statistics,
    subentry,
)

from .home import RECORDING, install_home, recorded
from .owner import assert_entities_kept, assert_no_errors, call, exported, open_twice

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
    pytest.mark.parametrize("persistent_database", [True]),
]

METERING, TUNNELING = 0x0702, 0x0704
START_SAMPLING, CHANGE_SUPPLY = 0x07, 0x0B
CANCEL = 0xFFFFFFFF
GARAGE = "sensor.simulated_garage_summation_delivered"


@pytest.fixture
async def home(rig, hass_storage, caplog):
    home = await install_home(rig, hass_storage)
    await open_twice(rig, home)
    yield home
    assert_no_errors(caplog)


async def test_entities_and_values(rig, home):
    assert_entities_kept(rig, RECORDING)
    assert subentry(rig, home.shed) is None
    assert repairs(rig) == []

    assert number(rig, home.house, 0x0000) == Decimal("12346.678")
    assert number(rig, home.garage, 0x0000) == Decimal("5002.5")
    assert float(rig.state(home.garage, 0x0000).attributes["offset"]) == 5001
    assert number(rig, home.workshop, 0x0000) == 8010
    # These two count on, and ZHA has heard them since.
    assert round(number(rig, home.plug, 0x0000), 1) == Decimal("2371.2")
    assert round(number(rig, home.gas, 0x0000), 1) == Decimal("9027.6")
    assert number(rig, home.gas, "0x0705-0x0001") == Decimal("18.2968")

    assert number(rig, home.house, "price") == Decimal("0.31")
    assert number(rig, home.house, "next_price") == Decimal("0.12")
    assert number(rig, home.house, "clock_drift") == 20
    # The silent meter has not said whether every user may see it.
    assert rig.state(home.house, "message").state == "protected"
    message = (await call(rig, home.house, "get_message"))["message"]
    assert message["text"] == "Meter check on Friday"


async def test_statistics_carry_on_and_zha_gets_its_sensor_back(rig, home):
    for node, count in ((home.garage, 2000), (home.workshop, 801_050)):
        node.online = True
        node.metering.push({0x0000: count})
    assert await booked(rig, GARAGE) == pytest.approx(3)
    # The corrected divisor took the total from 801 to 8010 kWh, which was no use.
    workshop = await statistics(rig, rig.entity_id(home.workshop, 0x0000))
    assert (workshop[-1]["state"], workshop[-1]["sum"]) == pytest.approx((8010.5, 1.5))

    await change_settings(rig, home.garage, keep_history=False)
    await rig.advance(40)
    await rig.zha_ready()
    assert rig.zha_state(home.garage).entity_id == GARAGE
    assert rig.entity_id(home.garage, 0) == "sensor.simulated_garage_energy_imported"
    assert await booked(rig, GARAGE) == pytest.approx(3)


async def test_history_and_its_prices(rig, home):
    assert await exported(rig, home.house) == [1.8] * 16
    # Its log has the first four, and its statistics the hours since.
    assert await exported(rig, home.gas) == [0.334, 0.333, 0.202, 0.003, 0, 0.007]

    # One more hour of 3.6 kWh, at the 0.31 that the meter no longer offers.
    home.house.online = True
    await call(rig, home.house, "import_history", channel="consumption_delivered")
    await rig.advance(10)
    series = "se_metering:025e000000000901_1_consumption_delivered"
    use = await statistics(rig, series, "hour")
    assert [row["sum"] for row in use] == pytest.approx([3.6 * n for n in range(1, 10)])
    cost = await statistics(rig, f"{series}_cost", "hour")
    assert cost[-1]["sum"] == pytest.approx(2.2382 + 3.6 * 0.31)


async def test_what_was_asked_of_a_meter_can_be_taken_back(rig, home):
    def sent(command):
        frames = rig.log.where(home.house, cluster=METERING, command=command).sent
        return [frame.zcl.payload for frame in frames]

    home.house.online = True
    for command in (CHANGE_SUPPLY, START_SAMPLING):
        home.house.metering.commands[command] = lambda _: None
    assert sent(CHANGE_SUPPLY) == []

    await call(rig, home.house, "cancel_supply_change")
    (payload,) = sent(CHANGE_SUPPLY)
    _, event_id, _, implementation_time = struct.unpack_from("<4I", payload)
    assert (event_id, implementation_time) == (834_839_760, CANCEL)

    await call(rig, home.house, "stop_sampling", sample_id=2)
    (payload,) = sent(START_SAMPLING)
    assert struct.unpack_from("<2I", payload) == (834_839_761, CANCEL)


async def test_the_mirror_its_queue_and_its_tunnel(rig, home):
    listed = await call(rig, None, "list_mirrors")
    (mirror,) = listed["mirrors"]
    assert (listed["capacity"], mirror["mirror_endpoint"]) == (5, 160)
    queued = recorded("storage/se_metering.mirrors")["data"]["requests"]
    ids = [each["id"] for each in queued[f"{home.gas.ieee}-1"]]
    waiting = {each["request_id"]: each["action"] for each in mirror["pending"]}
    assert [waiting[each] for each in ids] == ["take_snapshot", "read_attributes"]

    results = {}

    @callback
    def note(event):
        if (state := event.data["new_state"]) and "outcome" in state.attributes:
            results[state.attributes["request_id"]] = state.attributes

    rig.hass.bus.async_listen(EVENT_STATE_CHANGED, note)
    await call(rig, home.gas, "send_tunnel_data", data="c0de")
    home.gas.online = True
    await rig.run(home.british.mirror.wake())
    await rig.advance(1)
    assert [results[each]["outcome"] for each in ids] == ["done", "done"]
    assert results[ids[1]]["response"]["attributes"]["divisor"]["raw"] == 1000
    tunnelled = rig.log.where(home.gas, cluster=TUNNELING).sent
    assert bytes.fromhex("0000 c0de") in [frame.zcl.payload for frame in tunnelled]


async def test_the_certificate_establishes_a_key(rig, home):
    node = make_smart_energy(meter())
    initiator = node.endpoints[1].add(Initiator(Authority().issue(node.ieee)))
    await rig.join(node)
    await rig.advance(15)
    assert initiator.is_secured
