"""The bill and the export in a browser, on the demo."""

import csv
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from pathlib import Path
import re

from lxml import etree
from playwright.async_api import expect
import pytest
import yaml

from scripts.release import ROOT
from simulator.demo.api import DOMAIN, Api
from tests.history.feeds import values

from .test_frontend import button, card, device_named

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.timeout(600)]

GRID = "Solar home meter"


def sheet_sum(path, channel="consumption_delivered"):
    rows = csv.DictReader(Path(path).read_text().splitlines())
    return sum(Fraction(row["value"]) for row in rows if row["channel"] == channel)


def feed_sum(path):
    """In Wh or m³."""
    return sum(value for _, _, value, _ in values(etree.parse(path).getroot())[1])


async def saved(page, link):
    async with page.expect_download() as started:
        await link.click()
    return await started.value


async def test_both_files_have_the_sum_of_the_statistics_for_every_meter(demo):
    async with Api.connect(demo.url) as api:
        now = datetime.now(UTC).replace(minute=0, second=0, microsecond=0)
        totals = {
            key[:23]: state
            for key, state in (await api.states()).items()
            if key.endswith("-1-0x0000")
        }
        devices, compared = await api.devices(), 0
        for ieee, state in totals.items():
            for first, last in ((170, 3), (330, 171), (77, 66)):
                start, end = (
                    (now - timedelta(hours=n)).isoformat() for n in (first, last)
                )
                found = await api.command(
                    "recorder/statistics_during_period",
                    statistic_ids=[state["entity_id"]],
                    start_time=start,
                    end_time=end,
                    period="hour",
                    types=["change"],
                )
                if not found:
                    continue
                booked = sum(row["change"] for row in found[state["entity_id"]])
                data = {"device_id": devices[ieee]["id"], "start": start, "end": end}
                sheet, feed = [
                    await export(api, format=each, **data) for each in ("csv", "xml")
                ]
                amount = sheet_sum(sheet["path"])
                in_wh = state["attributes"]["unit_of_measurement"] == "kWh"
                assert feed_sum(feed["path"]) == amount * (1000 if in_wh else 1)
                assert float(amount) == pytest.approx(booked, abs=1e-6), state
                compared += 1
        assert compared >= 18


async def export(api, **data):
    result = await api.command(
        "call_service",
        domain=DOMAIN,
        service="export_green_button",
        service_data=data,
        return_response=True,
    )
    return result["response"]


async def test_a_click_on_the_card_saves_each_file(demo, open_browser):
    async with open_browser(demo.url) as browser:
        page = browser.page
        await browser.open("/")
        grid = card(page, GRID)
        await grid.get_by_text("Export history").click()
        for label, days in (("First day", 9), ("Last day", 2)):
            day = datetime.now(UTC) - timedelta(days)
            await grid.get_by_label(label).fill(f"{day:%F}")
        sheet = await saved(page, button(grid, "Download"))
        await expect(grid).to_contain_text(
            re.compile(r"Saved .*: [\d.]+ kWh, [\d.]+ kWh exported")
        )
        await grid.get_by_label("Format").select_option(label="Green Button (XML)")
        feed = await saved(page, button(grid, "Download"))

        assert re.fullmatch(r"solar_home_meter_.*\.csv", sheet.suggested_filename)
        assert feed.suggested_filename == sheet.suggested_filename[:-3] + "xml"
        assert feed_sum(await feed.path()) == sheet_sum(await sheet.path()) * 1000 > 0
        assert browser.errors == []


async def test_the_action_is_found_and_the_manuals_link_saves_the_file(
    demo, open_browser
):
    manual = (ROOT / "docs/history.md").read_text()
    example = re.search(r"```yaml\n(.*?)```", manual, re.DOTALL)[1]
    async with open_browser(demo.url) as browser:
        page, api = browser.page, browser.api
        _, device = await device_named(api, GRID)
        script = yaml.safe_load(example.replace("METER", device))
        await api.command("execute_script", sequence=script["sequence"])

        await browser.open("/config/tools/action")
        await page.locator("ha-service-picker").click()
        await page.locator("ha-service-picker").get_by_role("textbox").fill("CSV")
        await expect(page.get_by_text("Export history (CSV").first).to_be_visible()
        await page.keyboard.press("Escape")

        await page.locator("#sidebar-notifications").click()
        sheet = await saved(page, page.get_by_role("link", name="readings"))
        assert sheet_sum(await sheet.path()) > 0
        assert browser.errors == []
