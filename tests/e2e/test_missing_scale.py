"""A meter that cannot show a number is put right from its repair, in a browser."""

import json

from playwright.async_api import expect
import pytest

from .running_demo import HTML_METER, RunningDemo
from .test_frontend import button

pytestmark = pytest.mark.timeout(900)

RUBBISH = {"0x0000": 5000, "0x0200": 65, "0x0300": 121, "0x0306": 199}


@pytest.fixture
def demo(tmp_path):
    endpoint = HTML_METER["endpoints"]["1"] | {"metering": {"attributes": RUBBISH}}
    odd = {"manufacturer": "Odd", "model": "Plug", "endpoints": {"1": endpoint}}
    (path := tmp_path / "odd.json").write_text(json.dumps(odd))
    running = RunningDemo(tmp_path)
    try:
        running.start(path)
        yield running
    finally:
        running.stop()


async def test_a_repair_leads_to_the_field(demo, open_browser):
    async with open_browser(demo.url) as browser:
        page = browser.page
        await browser.open_repair("Plug cannot show a number")
        await button(page, "Submit").click()
        dialog = page.locator("dialog-data-entry-flow")
        await expect(dialog).to_contain_text("Plug shows no number, because")
        await expect(dialog).to_contain_text("Replaces the present 1.")
        for field, choice in (("What it measures", "Electricity"), ("Unit", "kWh")):
            await dialog.locator("ha-selector-select", has_text=field).last.click()
            await page.get_by_role("menuitem", name=choice, exact=True).click()
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("After: 5000 kWh")
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("The settings are saved")
        issues = (await browser.api.command("repairs/list_issues"))["issues"]
        assert "no_scale" not in {each["translation_key"] for each in issues}
        assert browser.errors == []
