"""The card in the browser of somebody who is no administrator."""

from playwright.async_api import expect
import pytest

from simulator.demo import api as client
from simulator.demo.dashboard import URL_PATH

from .running_demo import STRANGER
from .test_frontend import button, card

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.timeout(600)]


@pytest.fixture
async def log_in_as(demo, monkeypatch):
    async def log_in_as(name, *groups):
        async with client.Api.connect(demo.url) as api:
            made = await api.command("config/auth/create", name=name, group_ids=groups)
            await api.command(
                "config/auth_provider/homeassistant/create",
                user_id=made["user"]["id"],
                username=name,
                password=client.PASSWORD,
            )
        monkeypatch.setattr(client, "USERNAME", name)

    return log_in_as


@pytest.mark.parametrize(("group", "live"), [("users", 1), ("read-only", 0)])
async def test_only_what_may_be_done_is_offered(
    demo, open_browser, log_in_as, group, live
):
    await log_in_as(group, f"system-{group}")
    async with open_browser(demo.url) as browser:
        await browser.open(f"/{URL_PATH}")
        meter = card(browser.page, "Solar home meter")
        await expect(meter.get_by_text("Imported").first).to_be_visible()
        await expect(button(meter, "Live")).to_have_count(live)
        await expect(meter.get_by_text("Export history")).to_have_count(0)
        assert browser.errors == []


async def test_a_meter_that_may_not_be_read_says_so(demo, open_browser, log_in_as):
    await log_in_as(STRANGER)
    async with open_browser(demo.url) as browser:
        await browser.open(f"/{URL_PATH}")
        meter = card(browser.page, "Solar home meter")
        await expect(meter).to_contain_text("You are not allowed to see this meter.")
