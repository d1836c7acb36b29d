"""Chromium on a running Home Assistant, logged in, with its errors collected."""

import asyncio
from contextlib import asynccontextmanager
import json
import os
import shutil
import threading

from playwright.async_api import async_playwright

from simulator.demo.api import Api

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")
DESKTOP = {"width": 1400, "height": 1000}
PHONE = {"width": 360, "height": 780}
# Home Assistant's card picker previews its own cards with these. They get a blank.
STOCK_PICTURES = "https://demo.home-assistant.io/stub_config/"
BLANK = {"content_type": "image/svg+xml", "body": "<svg/>"}
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


class Browser:
    """`page` is Playwright's, `api` the same user's client, `errors` the console's."""

    def __init__(self, page, api):
        self.page = page
        self.api = api
        self.errors = []
        page.on("console", self._note_console)
        page.on("pageerror", self._note_exception)
        page.on("request", self._note_request)

    def _note_console(self, message):
        if message.type == "error":
            self.errors.append(f"{message.text} ({message.location['url']})")

    def _note_exception(self, error):
        # Home Assistant's virtual lists say this when closed in the middle of a layout.
        if str(error) != "disconnected":
            self.errors.append(f"Uncaught: {error}")

    def _note_request(self, request):
        if not request.url.startswith((self.api.url, STOCK_PICTURES, "data:", "blob:")):
            self.errors.append(f"Loaded from outside: {request.url}")

    async def open(self, path):
        await self.page.goto(path)
        await self.page.locator("#ha-launch-screen").wait_for(state="detached")

    async def open_repair(self, title):
        await self.open("/config/repairs")
        # From 2026.12 on, the row's button lies over its text.
        await self.page.get_by_text(title).click(force=True)

    async def screenshot(self, path, settle=1.5):
        """Save the page, once charts have had time to draw."""
        await self.page.wait_for_timeout(settle * 1000)
        await self.page.screenshot(path=path)


@asynccontextmanager
async def browse(url, *, dark=False, viewport=DESKTOP, locale="en-GB", **options):
    """Open a browser on the Home Assistant at `url`; options are Playwright's."""
    async with Api.connect(url) as api, async_playwright() as playwright:
        chromium = await playwright.chromium.launch(
            executable_path=CHROMIUM, args=FLAGS
        )
        context = await chromium.new_context(
            base_url=url,
            color_scheme="dark" if dark else "light",
            locale=locale,
            reduced_motion="reduce",
            viewport=viewport,
            **options,
        )
        context.set_default_timeout(60_000)
        await context.route(f"{STOCK_PICTURES}**", lambda route: route.fulfill(**BLANK))
        # Without a service worker the page never reloads by itself.
        await context.add_init_script("delete Navigator.prototype.serviceWorker")
        tokens = api.tokens | {"hassUrl": url, "clientId": f"{url}/", "expires": 9e15}
        await context.add_init_script(
            f"localStorage.hassTokens = {json.dumps(json.dumps(tokens))}"
        )
        try:
            yield Browser(await context.new_page(), api)
        finally:
            await chromium.close()
    # The thread that waits for Playwright's process outlives it by a moment.
    for thread in threading.enumerate():
        if thread.name.startswith("asyncio-waitpid"):
            await asyncio.to_thread(thread.join, 5)
