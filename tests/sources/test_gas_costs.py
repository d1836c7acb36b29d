"""Gas that is counted in m³ and priced by the kWh."""

from homeassistant.components.energy.data import ENERGY_SOURCE_SCHEMA, async_get_manager
from homeassistant.components.energy.validate import async_validate
import pytest

from tests.integration.household import cost_sensor, dashboard
from tests.user import booked, repairs, statistics

from .home import TOTAL, set_up
from .test_gateway_bill import save
from .test_glow import GAS, changed

pytestmark = [
    pytest.mark.usefixtures("recorder_mock"),
    pytest.mark.parametrize("enable_statistics", [True]),
]

IN_KWH, RATE = "0x0d01", 0.06848


@pytest.fixture
async def shown(rig, glow):
    await rig.hass.config.async_update(currency="GBP")
    shown = await set_up(rig, glow)
    await rig.until(lambda: shown.number("price", 2))
    await glow.stop()
    return shown


@pytest.fixture
def burn(rig, glow, shown):
    """Send the totals, each so many kWh above the first. None sends a false zero."""
    first = glow.gas()["gasmeter"]["energy"]["import"]

    async def burn(*amounts):
        for kwh in amounts:
            totals = {
                "cumulative": 0 if kwh is None else round(first["cumulative"] + kwh, 3),
                "cumulativevol": round(first["cumulativevol"] + (kwh or 0) / 11, 3),
            }
            for _ in range(4):
                await glow.publish(GAS, changed(glow.gas(), **totals))
                await rig.advance(100)

    return burn


async def test_the_dashboard_prices_a_glows_own_kwh(rig, shown, burn, caplog):
    await dashboard(rig)
    total = shown.entity_id(IN_KWH, 2)
    assert shown.state(IN_KWH, 2).name == "Glow gas meter Gas used in kWh"
    source = {
        "type": "gas",
        "stat_energy_from": total,
        "entity_energy_price": shown.entity_id("price", 2),
    }
    manager = await async_get_manager(rig.hass)
    await manager.async_update({"energy_sources": ENERGY_SOURCE_SCHEMA([source])})
    await burn(0, 11, 22)
    assert (await async_validate(rig.hass)).as_dict()["energy_sources"] == [[]]
    await burn(None, 5_000_000, 33)
    assert await booked(rig, total) == pytest.approx(33)
    rows = await statistics(rig, cost_sensor(rig, total))
    assert rows[-1]["sum"] == pytest.approx(33 * RATE)
    assert "KeyError" not in caplog.text


async def choose(rig, *sources):
    manager = await async_get_manager(rig.hass)
    await manager.async_update({"energy_sources": ENERGY_SOURCE_SCHEMA([*sources])})
    return manager


@pytest.mark.parametrize("before_the_start", [False, True])
async def test_the_dashboard_prices_a_glows_volume(
    rig, shown, burn, caplog, before_the_start
):
    await dashboard(rig)
    volume, entries = shown.entity_id(TOTAL, 2), rig.hass.config_entries
    price = {"type": "gas", "entity_energy_price": shown.entity_id("price", 2)}
    others = [
        price | {"stat_energy_from": shown.entity_id(IN_KWH, 2)},
        {"type": "water", "stat_energy_from": "sensor.tap", "number_energy_price": 2},
    ]
    if before_the_start:
        assert await entries.async_unload(shown.entry.entry_id)
    manager = await choose(rig, price | {"stat_energy_from": volume}, *others)
    if before_the_start:
        assert await entries.async_setup(shown.entry.entry_id)
    await rig.advance(5)
    await burn(0, 11, 22, None, 5_000_000, 33)
    await rig.advance(3600)

    gas, *rest = manager.data["energy_sources"]
    assert (gas["stat_energy_from"], rest) == (volume, ENERGY_SOURCE_SCHEMA(others))
    assert await booked(rig, volume) == pytest.approx(3)
    rows = await statistics(rig, gas.get("stat_cost") or cost_sensor(rig, volume))
    assert rows[-1]["sum"] == pytest.approx(33 * RATE)
    assert "KeyError" not in caplog.text
    assert shown.registered("bill", 2) is None


async def test_a_price_in_another_currency_shows_no_cost(rig, glow, caplog):
    await rig.hass.config.async_update(currency="EUR")
    shown = await set_up(rig, glow)
    await rig.until(lambda: shown.number("price", 2))
    await dashboard(rig)
    source = {"type": "gas", "stat_energy_from": shown.entity_id(TOTAL, 2)}
    priced = source | {"entity_energy_price": shown.entity_id("price", 2)}
    manager = await choose(rig, priced)
    await rig.advance(600)

    unpriced = source | {"entity_energy_price": None, "stat_cost": None}
    assert manager.data["energy_sources"] == ENERGY_SOURCE_SCHEMA([unpriced])
    assert [each.translation_key for each in repairs(rig)] == ["foreign_price"]
    assert "KeyError" not in caplog.text
    await glow.stop()


async def test_the_users_own_price_for_the_volume_stays(rig, shown, burn):
    await dashboard(rig)
    rig.hass.states.async_set("sensor.mine", 0.8, {"unit_of_measurement": "GBP/m³"})
    volume = shown.entity_id(TOTAL, 2)
    source = {"stat_energy_from": volume, "entity_energy_price": "sensor.mine"}
    await choose(rig, {"type": "gas"} | source)
    await burn(0, 11, 22)
    rows = await statistics(rig, cost_sensor(rig, volume))
    assert rows[-1]["sum"] == pytest.approx(2 * 0.8)


@pytest.mark.parametrize(
    ("settings", "cost"),
    [
        ({"billing_day": 1}, 22 * RATE),
        ({"price_entity": "sensor.tracker"}, 22 * 0.05),
        ({"price_per_unit": 0.8}, 2 * 0.8),
        ({"billing_day": 1, "calorific_value": 36}, 20 * RATE),
    ],
)
async def test_our_cost_needs_no_calorific_value(rig, shown, burn, settings, cost):
    rig.hass.states.async_set("sensor.tracker", 5, {"unit_of_measurement": "p/kWh"})
    await save(rig, shown, 2, **settings)
    await burn(0, 11, 22)
    assert await booked(rig, shown.entity_id(TOTAL, 2)) == pytest.approx(2)
    await rig.advance(3600)
    assert await booked(rig, shown.entity_id("cost", 2)) == pytest.approx(cost)
