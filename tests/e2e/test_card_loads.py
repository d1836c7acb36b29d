"""Load control in a browser. Later tests add the entry anew, which drops the loads."""

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN
from simulator.demo.dashboard import URL_PATH

from .test_frontend import INTEGRATION_PAGE, button, card

pytestmark = [
    pytest.mark.xdist_group("demo"),
    pytest.mark.timeout(600),
]

BOILER = "switch.simulated_boiler"
NARROW = {"width": 320, "height": 900}


async def test_the_card_shows_what_is_held_back_and_why(demo, open_browser):
    async with open_browser(demo.url, viewport=NARROW) as browser:
        page, api = browser.page, browser.api
        await browser.open(f"/{URL_PATH}")
        loads = card(page, "Town house meter").get_by_role("group", name="Loads")
        rows = loads.get_by_role("button")
        await expect(rows).to_have_count(2)
        assert await card(page, "Solar home meter").locator(".loads").count() == 0

        end = "{{ now() + timedelta(minutes=5) }}"
        data = {"entity_id": BOILER, "level": 0, "end": end}
        limit = {"action": f"{DOMAIN}.limit_load", "data": data}
        await api.command("execute_script", sequence=[limit])
        boiler = rows.filter(has_text="Boiler")
        await expect(boiler).to_contain_text("Off")
        await expect(boiler).to_contain_text("Limited until")
        await expect(boiler).to_have_attribute("data-held", "")
        assert await loads.evaluate("each => each.scrollWidth <= each.clientWidth")
        await boiler.click()
        await expect(page.get_by_text("Boiler level").first).to_be_visible()
        assert browser.errors == []


async def test_the_form_refuses_a_load_twice(demo, open_browser, tmp_path):
    async with open_browser(demo.url) as browser:
        page = browser.page
        await browser.open(INTEGRATION_PAGE)
        await button(page, "Add load").click()
        entries = page.locator("dialog-pick-config-entry")
        await entries.get_by_text("SE Metering").click(force=True)
        await (
            page.locator("ha-selector-entity").first.locator("ha-picker-field").click()
        )
        await page.locator("ha-picker-combo-box input").fill("Boiler")
        await page.locator("ha-picker-combo-box").get_by_text("Boiler").first.click()
        meter = page.locator("ha-selector-select", has_text="Stay under the limit of")
        await expect(meter.get_by_text("Stay under the limit of")).to_be_visible()
        await meter.click()
        await page.get_by_role("menuitem", name="Town house meter").click()
        await browser.screenshot(tmp_path / "form.png", 0.5)
        await button(page, "Submit").click()
        await expect(page.get_by_text("This entity is a load already.")).to_be_visible()
        assert browser.errors == []
