"""A new user learns what each appliance has cost, in a browser."""

import asyncio
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
import re

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN, Api
from simulator.demo.dashboard import HOME_CARD
from simulator.demo.folder import CONFIGURATION, HOST, ConfigFolder
from simulator.demo.launcher import free_port
from simulator.demo.loads import SUBENTRY_FLOWS
from simulator.demo.process import HassProcess

from .running_demo import HTML_NAME, problems_in
from .test_frontend import assert_no_markup_got_through, button

pytestmark = pytest.mark.timeout(900)

YEAR = datetime.now(UTC).year - 1
PAGE = "/dashboard-costs"
NARROW = {"width": 320, "height": 1100}
LAST_YEAR = {"House": 3000, "Fridge": 300, "Washing machine": 150}
"""In kWh. The year before, each used a quarter more."""


@pytest.fixture
async def url(tmp_path):
    port, config = free_port(), ConfigFolder(tmp_path)
    config.prepare(port)
    config.link_integration()
    (tmp_path / "configuration.yaml").write_text(CONFIGURATION.partition("\nzha:")[0])
    hass = HassProcess(tmp_path)
    running = asyncio.create_task(hass.run())
    async with Api.connect(url := f"http://{HOST}:{port}") as api:
        await api.command("config/core/update", time_zone="UTC", currency="EUR")
        await api.command(
            "lovelace/dashboards/create", url_path=PAGE[1:], title="Costs"
        )
    yield url
    running.cancel()
    with suppress(asyncio.CancelledError):
        await running
    # Home Assistant logs each action that is refused.
    assert all("tariff is empty" in each for each in problems_in(hass.output))


async def add_sensors(api, uses, first=0):
    """Each has used a fiftieth of its year at noon of every seventh day."""
    names = [f"sensor.meter_{first + number}" for number in range(len(uses))]
    for name, (title, kwh) in zip(names, uses.items(), strict=True):
        rows, total = [], 0
        for year, share in ((YEAR - 1, 1.25), (YEAR, 1)):
            for week in range(50):
                total += kwh * share / 50
                day = date(year, 1, 1) + timedelta(weeks=week)
                rows.append({"start": f"{day}T12:00:00Z", "state": total, "sum": total})
        said = {"unit_of_measurement": "kWh", "device_class": "energy"}
        metadata = {"statistic_id": name, "source": "recorder", "name": None}
        metadata |= {"has_sum": True, "mean_type": 0, "unit_class": "energy"}
        await api.command(
            "recorder/import_statistics",
            metadata=metadata | {"unit_of_measurement": "kWh"},
            stats=rows,
        )
        said |= {"state_class": "total_increasing", "friendly_name": title}
        await api.rest(f"/api/states/{name}", {"state": total, "attributes": said})
    return names


async def list_on_dashboard(api, house, *devices):
    grid = {"type": "grid", "stat_energy_from": house, "cost_adjustment_day": 0}
    await api.command(
        "energy/save_prefs",
        energy_sources=[grid],
        device_consumption=[{"stat_consumption": each} for each in devices],
    )


async def protect_more(api, names):
    (entry,) = await api.command("config_entries/get", domain=DOMAIN)
    form = await api.rest(SUBENTRY_FLOWS, {"handler": [entry["entry_id"], "meter"]})
    await api.rest(f"{SUBENTRY_FLOWS}/{form['flow_id']}", {"entity_ids": names})


def row(card, name):
    return card.locator(".row", has_text=name)


async def assert_calm(browser, card, picture):
    await browser.screenshot(picture, 0.5)
    overflows = await card.locator("ha-card, .line").evaluate_all(
        "all => all.map(each => each.scrollWidth - each.clientWidth)"
    )
    assert set(overflows) == {0}
    assert (await card.bounding_box())["height"] < 1100


async def test_from_one_price_to_sixty_meters(url, open_browser, tmp_path):
    async with open_browser(url, timezone_id="UTC") as browser:
        page, api = browser.page, browser.api
        names = await add_sensors(api, LAST_YEAR)
        await list_on_dashboard(api, *names)
        await browser.open(f"/_my_redirect/config_flow_start?domain={DOMAIN}")
        await button(page, "OK").click()
        dialog = page.locator("dialog-data-entry-flow")
        await dialog.get_by_text("It has a sensor already").click()
        await button(dialog, "Submit").click()
        await button(dialog, re.compile("Finish", re.IGNORECASE)).click()
        await api.command(
            "lovelace/config/save",
            url_path=PAGE[1:],
            config={"views": [{"cards": [{"type": "markdown", "content": "Hello"}]}]},
        )
        await browser.open(PAGE)
        await button(page, "Edit dashboard").click()
        await button(page, "Add card").click()
        await page.get_by_role("tab", name="By card").click()
        await page.locator("hui-card-picker").get_by_role("textbox").fill("Home costs")
        await page.locator("hui-card-picker .card", has_text="Home costs").first.click()
        await button(page.locator("hui-dialog-edit-card"), "Save").click()
        await button(page, "Done").click()
        (view,) = (await api.command("lovelace/config", url_path=PAGE[1:]))["views"]
        assert view["cards"][-1] == {"type": HOME_CARD}

        card = page.locator("hui-view se-metering-home-card")
        price = card.get_by_role("spinbutton", name="Price per unit", exact=True)
        await card.get_by_label("Period").select_option(label="Last year")
        await expect(row(card, "Fridge")).to_contain_text(
            re.compile("No price.*300 kWh", re.DOTALL)
        )
        await button(card, "Add a tariff").click()
        await card.get_by_label("First day").fill(f"{YEAR}-01-01")
        await price.fill("30")
        await card.get_by_role("spinbutton", name="Standing charge").fill("0.5")
        await expect(card).to_contain_text(
            f"This changes the costs from 1 Jan {YEAR} on."
        )
        await card.get_by_text("More kinds of price").click()
        await browser.screenshot(tmp_path / "form.png")
        await button(card, "Save").click()
        await expect(row(card, "Fridge")).to_contain_text("€9,000.00")

        await button(card, "Edit").click()
        await expect(price).to_have_value("30")
        await price.fill("0.30")
        await button(card, "Save").click()
        days = (date(YEAR + 1, 1, 1) - date(YEAR, 1, 1)).days
        await expect(card.locator("h3")).to_contain_text(f"€{900 + days / 2:,.2f}")
        for name, cost in (("Fridge", 90), ("Washing", 45), ("Everything else", 765)):
            await expect(row(card, name)).to_contain_text(f"€{cost}.00")
            await expect(row(card, name)).to_contain_text("-20%")

        await button(card, "Compare a tariff").click()
        await button(card, "Compare").click()
        await expect(card).to_contain_text("This tariff is empty.")
        await price.fill("0.40")
        await card.get_by_text("More kinds of price").click()
        await button(card, "Add").click()
        band = page.locator("dialog-form")
        await expect(band.locator("ha-selector-time")).to_have_count(2)
        for field, hour in zip(
            await band.locator("ha-selector-time").all(), (11, 14), strict=True
        ):
            await field.get_by_role("spinbutton").first.fill(str(hour))
        await browser.screenshot(tmp_path / "band.png")
        await band.get_by_role("spinbutton", name="Price per unit").fill("0.1")
        await button(band.locator("ha-dialog-footer"), "Add").click()
        await button(card, "Compare").click()
        await expect(card).to_contain_text(
            f"On the other tariff: €300.00 (-€{600 + days / 2:.2f})."
        )
        await expect(row(card, "Fridge")).to_contain_text("→ €30.00")
        await browser.screenshot(tmp_path / "compared.png")
        await button(card, "Stop comparing").click()
        await expect(card).not_to_contain_text("→")
        assert browser.errors == []

    for count in (3, 60):
        for dark in (False, True):
            async with open_browser(url, dark=dark, viewport=NARROW) as browser:
                if count > len(names):
                    more = {
                        f"Socket {n} in a room with a long name": n
                        for n in range(1, 57)
                    }
                    added = await add_sensors(
                        browser.api, more | {HTML_NAME: 400}, first=3
                    )
                    await list_on_dashboard(browser.api, *(names := names + added))
                    await protect_more(browser.api, added)
                await browser.open(PAGE)
                card = browser.page.locator("se-metering-home-card")
                await card.get_by_label("Period").select_option(label="Last year")
                rest = 765 if count == 3 else 765 - 0.3 * (56 * 57 / 2 + 400)
                await expect(row(card, "Everything else")).to_contain_text(
                    f"€{rest:.2f}"
                )
                await assert_calm(browser, card, tmp_path / f"{count}-{dark}.png")
                if count == 60:
                    await button(card, "Show all 59").click()
                    await expect(card.locator(".row")).to_have_count(61)
                await assert_no_markup_got_through(browser.page)
                assert browser.errors == []
