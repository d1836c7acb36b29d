"""From a spoiled Energy dashboard to a sane one and back, in a browser."""

import re

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN, until
from simulator.demo.spoiled import IEEE, NAME

from .test_frontend import button, card, switch

pytestmark = [
    pytest.mark.xdist_group("demo"),
    pytest.mark.timeout(900),
]

NARROW = {"width": 320, "height": 780}
FAULT = re.compile(r"14:00: 2,\d{3} kWh booked, 0\.0\d+ used")


async def yesterday_on_the_energy_dashboard(browser):
    """The kWh that its chart of devices draws for the plug."""
    page = browser.page
    await browser.open("/energy/electricity")
    await page.get_by_role("button", name="Previous").first.click()
    chart = page.locator("hui-energy-devices-detail-graph-card ha-chart-base")
    day = await browser.page.evaluate("new Date().setHours(0, 0, 0, 0)")

    async def drawn():
        series = await chart.evaluate("chart => chart.data.map(s => [s.name, s.data])")
        points = next((data for name, data in series if name == NAME), [])
        values = [each["value"] if isinstance(each, dict) else each for each in points]
        return sum(value[1] for value in values if value[0] < day)

    return await until(drawn, "the chart", 60)


async def open_past(browser, line):
    await browser.open("/")
    plug = card(browser.page, NAME)
    await plug.get_by_text(line).click()
    await expect(plug.locator("se-metering-past canvas")).to_have_count(2)
    return plug


async def test_a_new_user_protects_all_meters_fixes_the_past_and_undoes_that(
    demo, open_browser
):
    async with open_browser(demo.url) as browser:
        page, api = browser.page, browser.api
        entry = (await api.entry(DOMAIN))["entry_id"]
        await api.rest(f"/api/config/config_entries/entry/{entry}", method="DELETE")
        spoiled = await yesterday_on_the_energy_dashboard(browser)
        assert spoiled > 2000

        await browser.open(f"/_my_redirect/config_flow_start?domain={DOMAIN}")
        await button(page, "OK").click()
        dialog = page.locator("dialog-data-entry-flow")
        await switch(dialog, "Take over ZHA's sensors").click()
        await button(dialog, "Submit").click()
        await button(dialog, re.compile("Finish", re.IGNORECASE)).click()
        prefs = await api.command("energy/get_prefs")

        async def is_protected():
            ours = (await api.states()).get(f"{IEEE}-1-0x0000", {}).get("entity_id")
            return ours == prefs["device_consumption"][0]["stat_consumption"]

        await until(is_protected, "the takeover")
        plug = await open_past(browser, "The history has a fault")
        await expect(plug.get_by_role("checkbox", name=FAULT)).to_be_checked()
        await expect(card(page, "Plug").locator("se-metering-past")).to_have_count(0)

        await browser.open_repair("Your meters' history has faults")
        await expect(dialog.get_by_role("checkbox")).to_have_count(1)
        await expect(dialog).to_contain_text(FAULT)
        await dialog.get_by_text(FAULT).click()
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("Nothing is ticked")
        await expect(dialog.get_by_role("checkbox")).not_to_be_checked()
        await dialog.get_by_text(FAULT).click()
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("The history is fixed")
        await button(dialog, "Submit").click()
        assert 0.7 < await yesterday_on_the_energy_dashboard(browser) < 0.9

        plug = await open_past(browser, "The history was fixed")
        await expect(plug).to_contain_text(re.compile(r"Before: 2,\d{3} kWh"))
        await expect(plug).to_contain_text(re.compile(r"After: 1\d(\.\d)? kWh"))
        await button(plug, "Undo").click()
        await expect(plug).to_contain_text("The history has a fault")
        again = await yesterday_on_the_energy_dashboard(browser)
        assert again == pytest.approx(spoiled)

        await page.set_viewport_size(NARROW)
        await page.emulate_media(color_scheme="dark")
        plug = await open_past(browser, "The history has a fault")
        overflow = "card => card.scrollWidth - card.clientWidth"
        assert await plug.locator("ha-card").evaluate(overflow) == 0
        await plug.get_by_role("checkbox").uncheck()
        await expect(plug).to_contain_text(re.compile(r"After: 2,\d{3} kWh"))
        await plug.get_by_role("checkbox").check()
        await button(plug, "Fix").click()
        await expect(button(plug, "Undo")).to_be_visible()
        assert browser.errors == []
    assert demo.problems == []
