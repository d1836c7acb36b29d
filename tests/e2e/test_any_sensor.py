"""A home with neither ZHA nor a gateway protects a plug, in a browser."""

import asyncio
from contextlib import suppress
import re
import time

from playwright.async_api import expect
import pytest

from simulator.demo import wifi_plug
from simulator.demo.api import DOMAIN, Api, until
from simulator.demo.errors import DemoError
from simulator.demo.folder import CONFIGURATION, HOST, ConfigFolder
from simulator.demo.launcher import free_port
from simulator.demo.past import fill_past
from simulator.demo.process import HassProcess

from .running_demo import problems_in
from .test_frontend import button

pytestmark = pytest.mark.timeout(1200)

HOUR, DAY = 3600, 86400
A_DAY = 24 * wifi_plug.KILOWATTS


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
        grid = {"type": "grid", "stat_energy_from": wifi_plug.TOTAL}
        await api.command(
            "energy/save_prefs", energy_sources=[grid | {"cost_adjustment_day": 0}]
        )
        midnight = int(time.time()) // DAY * DAY
        spoiled = wifi_plug.series(zero_at=midnight - 10 * HOUR + 1200)
        await fill_past(api, tmp_path, midnight - 9 * DAY, [spoiled])
    yield url
    running.cancel()
    with suppress(asyncio.CancelledError):
        await running
    assert problems_in(hass.output) == []


async def yesterday(browser):
    """The kWh that the Energy dashboard draws."""
    await browser.open("/energy/electricity")
    await browser.page.get_by_role("button", name="Previous").first.click()
    chart = browser.page.locator("hui-energy-usage-graph-card ha-chart-base")
    midnight = 1000 * (time.time() // DAY * DAY)

    async def drawn():
        series = await chart.evaluate("chart => chart.data.map(each => each.data)")
        points = [each for data in series for each in data or ()]
        values = [each["value"] if isinstance(each, dict) else each for each in points]
        return sum(value[1] for value in values if value[0] < midnight)

    return await until(drawn, "the chart", 60)


async def last_rows(api, since):
    found = await api.command(
        "recorder/statistics_during_period",
        start_time=time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(since - 600)),
        statistic_ids=[wifi_plug.TOTAL],
        period="5minute",
        types=["change"],
    )
    return found[wifi_plug.TOTAL]


async def say_zero_for_a_moment(api):
    for action, is_zero in (("turn_on", True), ("turn_off", False)):
        await api.call(f"input_boolean.{action}", entity_id=wifi_plug.SAYS_ZERO)
        await asyncio.sleep(1)
        state = await api.rest(f"/api/states/{wifi_plug.TOTAL}")
        assert (float(state["state"]) == 0) is is_zero


async def test_from_the_set_up_to_the_removal(url, open_browser, tmp_path):
    async with open_browser(url, timezone_id="UTC") as browser:
        page, api = browser.page, browser.api
        assert await yesterday(browser) > 1000

        await browser.open(f"/_my_redirect/config_flow_start?domain={DOMAIN}")
        await button(page, "OK").click()
        dialog = page.locator("dialog-data-entry-flow")
        await dialog.get_by_text("It has a sensor already").click()
        await expect(dialog).to_contain_text(wifi_plug.NAME)
        await browser.screenshot(tmp_path / "form.png", 0.5)
        await button(dialog, "Submit").click()
        await button(dialog, re.compile("Finish", re.IGNORECASE)).click()
        await say_zero_for_a_moment(api)
        zero_at = time.time()

        await browser.open_repair("Your meters' history has faults")
        await expect(dialog.get_by_role("checkbox")).to_be_checked()
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text("The history is fixed")
        await button(dialog, "Submit").click()
        assert await yesterday(browser) == pytest.approx(A_DAY, abs=0.05)

        await asyncio.sleep(max(zero_at // 300 * 300 + 320 - time.time(), 0))
        rows = await last_rows(api, zero_at)
        assert rows[-1]["end"] > 1000 * zero_at
        assert all(0 <= each["change"] < 0.02 for each in rows)

        await browser.open(f"/config/integrations/integration/{DOMAIN}")
        await browser.screenshot(tmp_path / "entry.png", 0.5)
        await page.locator("ha-config-entry-row").get_by_label("Menu").first.click()
        await page.get_by_role("menuitem", name="Delete").first.click()
        await button(page.locator("dialog-box"), "Delete").click()
        await until(lambda: is_removed(api), "the removal")
        assert browser.errors == []
        with suppress(DemoError):  # It may hang up before it has answered.
            await api.call("homeassistant.restart")
    await asyncio.sleep(5)

    async with open_browser(url, timezone_id="UTC") as browser:
        assert await yesterday(browser) == pytest.approx(A_DAY, abs=0.05)
        await browser.screenshot(tmp_path / "energy.png")
        rows = await last_rows(browser.api, zero_at)
        assert all(0 <= each["change"] < 0.02 for each in rows)
        assert DOMAIN not in (await browser.api.rest("/api/config"))["components"]


async def is_removed(api):
    return not await api.command("config_entries/get", domain=DOMAIN)
