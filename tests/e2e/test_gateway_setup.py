"""A home with no ZHA takes each gateway to the Energy dashboard, in a browser."""

import asyncio
from contextlib import AsyncExitStack, suppress
import re

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN, until
from simulator.demo.folder import CONFIGURATION, HOST, ConfigFolder
from simulator.demo.gateways import KINDS, DemoGateway
from simulator.demo.launcher import free_port
from simulator.demo.process import HassProcess

from .running_demo import problems_in

pytestmark = pytest.mark.timeout(600)
expect.set_options(timeout=60_000)

MENU = {"emu2": "Rainforest EMU-2", "eagle": "Rainforest Eagle", "glow": None}
"""The Glow is discovered, once there is MQTT."""


@pytest.fixture
async def home(tmp_path):
    """The address of a Home Assistant without ZHA, and the gateways around it."""
    port, config = free_port(), ConfigFolder(tmp_path)
    config.prepare(port)
    config.link_integration()
    (tmp_path / "configuration.yaml").write_text(
        CONFIGURATION.partition("\nzha:")[0] + "usb:\n"
    )
    hass = HassProcess(tmp_path)
    async with AsyncExitStack() as stack:
        gateways = [DemoGateway(kind, tmp_path, 0) for kind in MENU]
        for gateway in gateways:
            await gateway.start(stack)
        running = asyncio.create_task(hass.run())
        yield f"http://{HOST}:{port}", gateways
        running.cancel()
        with suppress(asyncio.CancelledError):
            await running
    assert problems_in(hass.output) == []


def button(parent, name):
    return parent.get_by_role("button", name=name, exact=isinstance(name, str))


async def add(browser, gateway):
    page = browser.page
    dialog = page.locator("dialog-data-entry-flow")
    if choice := MENU[gateway.kind]:
        await browser.open(f"/config/integrations/dashboard/add?domain={DOMAIN}")
        await button(page, "OK").click()
        await dialog.get_by_text(choice).click()
    else:
        await browser.open("/config/integrations/dashboard")
        await button(
            page.locator("ha-config-flow-card", has_text="Glow"), "Add"
        ).click()
    await button(dialog, "Submit").wait_for()
    if gateway.kind == "emu2":
        await dialog.locator("ha-picker-field").click()
        await page.get_by_text("Enter manually").click()
        await dialog.get_by_role("textbox", name="Serial port").fill(
            gateway.answers["device"]
        )
    elif gateway.kind == "eagle":
        for name, text in gateway.answers.items():
            await dialog.locator(f"input[name={name}]").fill(text)
    await button(dialog, "Submit").click()
    await expect(
        dialog.get_by_text(re.compile(r"^[\d.]+ kWh, -?[\d.]+ kW$"))
    ).to_be_visible()
    await button(dialog, "Submit").click()
    await button(dialog, re.compile("finish", re.IGNORECASE)).wait_for()
    await button(dialog, re.compile("finish", re.IGNORECASE)).click()


async def add_as_grid(browser, name):
    page = browser.page
    await browser.open("/config/energy/electricity")
    await page.get_by_text("Add grid connection").click()
    # From 2026.12 on it is a page of its own.
    dialog = page.locator("dialog-energy-grid-settings, ha-energy-grid-source-editor")
    await dialog.locator("ha-statistic-picker").first.click()
    picker = page.locator("ha-picker-combo-box")
    await picker.locator("input").fill(name)
    totals = picker.locator("ha-combo-box-item", has_text="Energy imported")
    # The list is redrawn a moment after each key.
    await page.wait_for_timeout(1000)
    await totals.filter(has_text=name).click()
    await button(page, "Save").click()
    await dialog.locator("ha-statistic-picker").first.wait_for(state="hidden")


async def test_each_gateway_reaches_the_energy_dashboard(home, open_browser):
    url, gateways = home
    async with open_browser(url) as browser:
        api = browser.api
        for gateway in gateways:
            await gateway.set_up_mqtt(api)
            await add(browser, gateway)

        async def totals():
            states = await api.states()
            found = {
                s["entity_id"] for key, s in states.items() if key.endswith("-1-0x0000")
            }
            return len(found) == len(gateways) and found

        expected = await until(totals, "the gateways' totals")
        for name in KINDS.values():
            await add_as_grid(browser, name)
        sources = (await api.command("energy/get_prefs"))["energy_sources"]
        assert {source["stat_energy_from"] for source in sources} == expected
        problems = (await api.command("energy/validate"))["energy_sources"]
        # The recorder's first statistics take five minutes.
        assert {p["type"] for each in problems for p in each} <= {
            "statistics_not_defined"
        }
        await browser.open("/energy/electricity")
        graph = browser.page.locator("hui-energy-usage-graph-card")
        await expect(graph).to_be_visible()
        assert "zha" not in (await api.rest("/api/config"))["components"]
        assert browser.errors == []
