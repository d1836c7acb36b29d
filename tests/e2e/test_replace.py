"""A plug takes another's place through its settings, in a browser."""

import re

from playwright.async_api import expect
import pytest

from simulator.demo.api import DOMAIN
from simulator.demo.spoiled import NAME, zha_total

from .running_demo import RunningDemo
from .test_frontend import button

pytestmark = pytest.mark.timeout(900)


@pytest.fixture
def own_demo(tmp_path):
    """The undo has ZHA reloaded, which other tests would notice."""
    running = RunningDemo(tmp_path)
    try:
        running.start()
        yield running
    finally:
        running.stop()


async def test_a_replacement_is_chosen_by_device_previewed_and_undone(
    own_demo, open_browser, tmp_path
):
    async with open_browser(own_demo.url) as browser:
        page, api = browser.page, browser.api
        old = await zha_total(api)

        async def owner():
            entry = await api.command("config/entity_registry/get", entity_id=old)
            return entry["platform"]

        await api.command(
            "config/entity_registry/update", entity_id=old, disabled_by="user"
        )
        await browser.open(f"/config/integrations/integration/{DOMAIN}")
        row = page.get_by_role("listitem").filter(has_text=re.compile(r"\bPlug\b"))
        await button(row.first, "Meter settings").click()
        dialog = page.locator("dialog-data-entry-flow")
        await dialog.locator(
            "ha-selector-select", has_text="This meter replaces"
        ).click()
        choice = page.get_by_text(f"{NAME}: Summation delivered").first
        await expect(choice).to_be_visible()
        await browser.screenshot(tmp_path / "choices.png")
        await choice.click()
        await button(dialog, "Submit").click()
        await expect(dialog).to_contain_text(f"Plug replaces {NAME}: Summation")
        await browser.screenshot(tmp_path / "preview.png")
        assert await owner() == "zha"
        await button(dialog, re.compile("Submit|Next")).click()
        told = dialog.locator("code")
        await expect(told).to_have_text(re.compile(r"^[0-9A-Z]{26}$"), timeout=60_000)
        await browser.screenshot(tmp_path / "done.png")
        assert await owner() == DOMAIN

        await api.command(
            "call_service",
            domain=DOMAIN,
            service="undo_statistics_fix",
            service_data={"fix_id": await told.inner_text()},
        )
        assert await owner() == "zha"
        assert browser.errors == []
    assert own_demo.problems == []
