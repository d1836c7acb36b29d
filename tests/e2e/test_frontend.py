"""What a user does in a browser, on the demo. Any console error fails a test."""

from collections import Counter
import re

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN, until
from simulator.demo.dashboard import CARD, URL_PATH
from simulator.demo.home import SPARE_INSTALL_CODE, spare_meter
from simulator.usage import TIER_PRICES

from .browser import PHONE
from .running_demo import HTML_NAME, HTML_TIER

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.timeout(600)]
expect.set_options(timeout=60_000)

GRID_METER = "02:5e:00:00:00:00:40:01"
INTEGRATION_PAGE = f"/config/integrations/integration/{DOMAIN}"


def card(page, name):
    heading = page.get_by_role("heading", name=name, exact=True)
    return page.locator("se-metering-card").filter(has=heading)


def button(parent, name):
    return parent.get_by_role("button", name=name, exact=isinstance(name, str))


def switch(parent, label):
    return parent.locator("ha-selector-boolean", has_text=label).locator("ha-switch")


async def assert_no_markup_got_through(page):
    assert await page.locator("img[src=x], #x").count() == 0


async def device_named(api, name):
    devices = (await api.devices()).items()
    return next((ieee, d["id"]) for ieee, d in devices if d["name_by_user"] == name)


async def wait_until_it_shows_the_most(api, device_id):
    """The demo is ready while its meters are still asked what they support."""

    async def leads():
        shown = Counter(
            each["device_id"]
            for each in await api.command("config/entity_registry/list")
            if each["platform"] == DOMAIN and not each["disabled_by"]
        )
        return shown.pop(device_id, 0) > max(shown.values()) + 2

    await until(leads, "the discovery of the meter")


async def test_the_cards_show_their_meters_go_live_and_can_be_added(demo, open_browser):
    async with open_browser(demo.url) as browser:
        page, api = browser.page, browser.api
        await browser.open("/")
        grid, water = card(page, "Solar home meter"), card(page, "Water meter")
        for name in (
            r"Imported: \d+\.\d{3} kWh",
            r"Exported: \d",
            "Tariff ",
            "Price €0",
        ):
            await expect(button(grid, re.compile(name))).to_be_visible()
        await expect(grid.get_by_role("meter", name="Limit 9.2 kW")).to_be_visible()
        await expect(grid.locator("ha-chart-base canvas")).to_be_visible()
        await expect(grid.get_by_role("definition").nth(1)).to_have_text(
            re.compile(r"^\d+\.?\d* kWh$")
        )
        await expect(button(water, re.compile(r"Flow [\d.]+ m³.h"))).to_be_visible()
        await expect(button(water, "Supply On")).to_be_visible()
        await expect(water).not_to_contain_text(re.compile("Export[ei]|Tariff|Price"))
        await expect(water).to_contain_text("Export history")
        plug = card(page, "Plug")
        await expect(button(plug, re.compile(r"Power .* W"))).to_be_visible()
        await expect(plug).not_to_contain_text("Export history")

        marked_up = card(page, HTML_NAME).first
        await expect(button(marked_up, f"Tariff {HTML_TIER}")).to_be_visible()
        await expect(button(marked_up, "Exporting 1.500 kW")).to_be_visible()
        await expect(marked_up.locator(".dial")).to_have_text(
            re.compile(r"001234\.\s*56kWh")
        )
        await expect(marked_up.get_by_role("alert")).to_be_visible()
        await expect(marked_up).to_contain_text("Tampering")
        await assert_no_markup_got_through(page)

        await button(grid, "Live").press("Enter")
        await expect(grid.get_by_role("timer")).to_have_text(re.compile(r"14:\d\d"))
        shown = await grid.get_by_role("timer").inner_text()
        await expect(grid.get_by_role("timer")).not_to_have_text(shown)

        _, richest = await device_named(api, "Full meter")
        await wait_until_it_shows_the_most(api, richest)
        await browser.open("/")
        await button(page, "Edit dashboard").click()
        await button(page, "Add card").click()
        await page.get_by_role("tab", name="By card").click()
        await page.locator("hui-card-picker").get_by_role("textbox").fill("Zigbee")
        await page.locator("hui-card-picker .card", has_text="Zigbee meter").click()
        editor = page.locator("hui-dialog-edit-card")
        await editor.get_by_role("textbox", name="Name").fill("Cellar")
        await editor.get_by_role("spinbutton", name="Your own limit").fill("-4")
        await expect(editor.locator("hui-error-card")).to_be_visible()
        await editor.get_by_role("spinbutton", name="Your own limit").fill("4")
        await expect(card(page, "Cellar").get_by_role("meter")).to_have_accessible_name(
            "Limit 4 kW"
        )
        await button(editor, "Save").click()
        await expect(button(editor, "Save")).to_be_hidden()

        view, _ = (await api.command("lovelace/config", url_path=URL_PATH))["views"]
        assert view["cards"][-1] == {
            "type": CARD,
            "device_id": richest,
            "name": "Cellar",
            "demand_limit": 4,
        }
        assert browser.errors == []


async def test_a_negative_day_keeps_its_sign(demo, open_browser):
    day = {"day": "today", "exported": False, "values": [-1.5], "total": -1.5}
    export = day | {"exported": True, "values": [2], "total": 2}
    chart = {"unit": "kWh", "minutes": 60, "offset": 0, "series": [day, export]}
    async with open_browser(demo.url) as browser:
        await browser.open("/")
        shown = await card(browser.page, HTML_NAME).first.evaluate(
            """async (card, chart) => {
                const loader = document.documentElement.innerHTML
                    .match(/\\/se_metering\\/card\\/\\w+/)[0];
                const { prepareChart } = await import(`${loader}/chart.js`);
                const { totals, series } =
                    prepareChart(chart, card.hass.locale, getComputedStyle(card));
                return [
                    totals.map(({ text }) => text),
                    series.map(({ data, tooltip }) => tooltip.valueFormatter(data[0])),
                ];
            }""",
            chart,
        )
        assert shown == [["-1.5 kWh", "2 kWh"]] * 2


async def test_on_a_phone_in_german_the_cards_fit_and_use_its_numbers(
    demo, open_browser
):
    options = {"dark": True, "viewport": PHONE, "locale": "de-DE"}
    async with open_browser(demo.url, **options) as browser:
        page = browser.page
        await browser.open("/")
        marked_up = card(page, HTML_NAME).first
        await expect(button(marked_up, "Aktuelle Einspeisung 1,500 kW")).to_be_visible()
        await expect(card(page, "Gas meter")).to_contain_text("Gestern")
        overflows = await page.locator("se-metering-card ha-card").evaluate_all(
            "cards => cards.map(card => card.scrollWidth - card.clientWidth)"
        )
        assert set(overflows) == {0}

        await button(marked_up, "Zählerstand: 1234,56 kWh").press("Enter")
        await expect(page.locator("ha-more-info-dialog")).to_contain_text("1.234,567")
        await assert_no_markup_got_through(page)
        assert browser.errors == []


async def test_the_energy_dashboard_shows_the_cost_from_the_meters_own_price(
    demo, open_browser
):
    async with open_browser(demo.url) as browser:
        api = browser.api
        device = await api.command("zha/device", ieee=GRID_METER)
        assert device["signature"]["endpoints"]["1"]["profile_id"] == "0x0109"

        price = (await api.states())[f"{GRID_METER}-1-price"]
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
        await expect(row.first).to_contain_text(re.compile(r"€[1-9]"))


# Last, since it removes the entry that the demo made.
async def test_the_config_flow_pairs_a_meter_and_its_settings_change_the_reading(
    demo, open_browser
):
    spare = spare_meter(0)
    async with open_browser(demo.url) as browser:
        page, api = browser.page, browser.api
        entry = (await api.entry(DOMAIN))["entry_id"]
        await api.rest(f"/api/config/config_entries/entry/{entry}", method="DELETE")
        await browser.open("/config/integrations/dashboard")
        await button(page, "Add integration").click()
        await (
            page.locator("dialog-add-integration").get_by_role("textbox").fill("SE Met")
        )
        await page.locator("dialog-add-integration").get_by_text("SE Metering").click()
        dialog = page.locator("dialog-data-entry-flow")
        await expect(dialog).to_contain_text(f"{HTML_NAME}: 1234.567 kWh, -1.5 kW")
        await assert_no_markup_got_through(page)

        await switch(dialog, "Pair another meter first").click()
        await button(dialog, "Submit").click()
        code = dialog.get_by_role("textbox", name="Install code")
        await code.fill(SPARE_INSTALL_CODE[:-1] + "0")
        await dialog.get_by_role("textbox", name="Zigbee address").fill(spare.ieee)
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("The checksum does not match")
        await code.fill(SPARE_INSTALL_CODE)
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("Garden water meter:", timeout=180_000)
        await button(dialog, "Submit").click()
        await button(dialog, "Finish").click()

        await browser.open(INTEGRATION_PAGE)
        rows = page.get_by_role("listitem")
        await expect(rows.filter(has_text="Garden water meter")).to_be_visible()
        for row in await rows.filter(has_text=HTML_NAME).all():
            await button(row, "Meter settings").click()
            await dialog.get_by_role("spinbutton", name="Divisor", exact=True).fill(
                "100"
            )
            await button(dialog, "Submit").click()
            await expect(dialog).to_contain_text("After: 12345.67 kWh")
            await button(dialog, "Submit").click()
            await expect(dialog).to_contain_text("The settings are saved")
            await assert_no_markup_got_through(page)
            await button(dialog, "Close").last.click()

        async def is_rescaled():
            total = (await api.states())[f"{demo.html_ieee}-1-0x0000"]
            return total["state"] == "12345.67"

        await until(is_rescaled, "the new divisor", 60)
        assert browser.errors == []
    assert demo.problems == []
