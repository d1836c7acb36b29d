"""A new user builds two automations in Home Assistant's editor."""

import re

from playwright.async_api import expect
import pytest

from .test_frontend import button, device_named

pytestmark = [
    pytest.mark.xdist_group("demo"),
    pytest.mark.timeout(600),
]


async def add_trigger(browser, trigger, meter):
    page = browser.page
    await browser.open("/config/automation/edit/new")
    await button(page, "Add trigger").click()
    dialog = page.locator("add-automation-element-dialog")
    await (
        dialog.get_by_role("searchbox").or_(dialog.get_by_role("textbox")).fill(trigger)
    )
    await dialog.get_by_text(trigger).first.click()
    await button(page, "Add target").click()
    picker = page.locator("ha-picker-combo-box")
    await picker.get_by_text("Devices", exact=True).first.click()
    await picker.locator("input").fill(meter)
    await picker.get_by_text(meter, exact=True).first.click()
    row = page.locator("ha-automation-trigger-row")
    await expect(row).to_contain_text(re.compile(rf"{re.escape(meter)}\s+\([1-9]"))


async def save(browser, name):
    page = browser.page
    await button(page, "Save").first.click()
    dialog = page.locator("ha-dialog-automation-save")
    await dialog.get_by_role("textbox").first.fill(name)
    await button(dialog, "Save").click()
    await page.wait_for_url(re.compile(r"/edit/\d+"))
    config_id = page.url.rpartition("/")[2]
    return await browser.api.rest(f"/api/config/automation/config/{config_id}")


async def build_high(browser, meter):
    await add_trigger(browser, "Demand near limit", meter)
    fields = browser.page.locator("ha-automation-trigger-platform")
    await fields.locator("ha-selector-number input").first.fill("80")
    await fields.locator("ha-selector-duration input").nth(1).fill("3")
    await browser.page.keyboard.press("Tab")
    return await save(browser, "Above 80 % of my limit")


async def build_silent(browser, meter):
    await add_trigger(browser, "Meter went silent", meter)
    return await save(browser, "The meter went silent")


async def test_a_limit_and_a_silence(demo, open_browser):
    async with open_browser(demo.url) as browser:
        meter = "Solar home meter"
        target = {"device_id": (await device_named(browser.api, meter))[1]}
        high, silent = (
            await build_high(browser, meter),
            await build_silent(browser, meter),
        )
        for each in (high, silent):
            path = f"/api/config/automation/config/{each['id']}"
            await browser.api.rest(path, method="DELETE")
        assert browser.errors == []
    assert high["triggers"] == [
        {
            "trigger": "se_metering.demand_near_limit",
            "target": target,
            "options": {
                "percent": 80,
                "for": {"hours": 0, "minutes": 3, "seconds": 0},
                "basis": "now",
            },
        }
    ]
    assert [(each["trigger"], each["target"]) for each in silent["triggers"]] == [
        ("se_metering.meter_silent", target)
    ]
