"""The demo's grid meter is on profile 0x0109, and its own price makes its cost."""

import re

from playwright.async_api import expect

from simulator.usage import TIER_PRICES

IEEE = "02:5e:00:00:00:00:40:01"


async def test_the_energy_dashboard_shows_the_cost(demo, open_browser):
    async with open_browser(demo.url) as browser:
        api = browser.api
        device = await api.command("zha/device", ieee=IEEE)
        assert device["signature"]["endpoints"]["1"]["profile_id"] == "0x0109"

        price = (await api.states())[f"{IEEE}-1-price"]
        cents = TIER_PRICES[price["attributes"]["tier"]]
        assert float(price["state"]) == cents / 100
        grid = (await api.command("energy/get_prefs"))["energy_sources"][0]
        assert grid["stat_energy_from"] == "sensor.solar_home_meter_energy_imported"
        assert grid["entity_energy_price"] == price["entity_id"]
        assert grid["number_energy_price"] is None
        assert (await api.command("energy/validate"))["energy_sources"][0] == []

        await browser.open("/energy/electricity")
        # Just after midnight, today has no hour yet.
        await browser.page.get_by_role("button", name="Previous").first.click()
        row = browser.page.locator("tr", has_text="Solar home meter Energy imported")
        await expect(row.first).to_contain_text(re.compile(r"€[1-9]"), timeout=60_000)
