"""A new Home Assistant outside the checkout, with the integration installed in it."""

import asyncio
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass
from pathlib import Path
import re
import shutil
import subprocess
import sys
from zipfile import ZipFile

import aiohttp
from zha.application.const import RadioType

from scripts.release import PACKAGE, ROOT
from simulator.demo import furnish
from simulator.demo.api import DOMAIN, Api, until
from simulator.demo.folder import HOST, ConfigFolder
from simulator.demo.launcher import free_port
from simulator.demo.process import HassProcess
from simulator.metering import meter
from simulator.network import Network
from simulator.sticks import STICKS

from .running_demo import problems_in

# 3/2000 of a kWh each, so no wrong way of scaling gives the right number.
COUNTS = {0x0000: 8_230_452, 0x0301: 3, 0x0302: 2000}
TOTAL = "12345.678"


def unpack_as_hacs(archive, folder):
    with ZipFile(archive) as zipped:
        zipped.extractall(folder / "config" / PACKAGE)


def pip_install(requirement, folder):
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir")
    pip = (sys.executable, "-m", "pip", "install", "--disable-pip-version-check")
    command = (*pip, *offline, "--target", folder / "site", requirement)
    subprocess.run(command, check=True, capture_output=True)


def git_url(folder):
    """A repository of the working files, so that uncommitted changes count."""
    unbuilt = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / PACKAGE, folder / PACKAGE, ignore=unbuilt)
    for path in (*ROOT.glob("*.*"), ROOT / "LICENSE"):
        if path.suffix in (".toml", ".md") or path.name in (".gitignore", "LICENSE"):
            shutil.copy(path, folder)
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@localhost")
    for step in ("init", "add .", "commit --no-gpg-sign -m files"):
        subprocess.run(
            (*git, *step.split()), cwd=folder, check=True, capture_output=True
        )
    return f"git+{folder.as_uri()}"


@dataclass
class Seen:
    """What the user has in the end."""

    total: dict
    zha_radio: str
    card_script: str
    problems: list[str]


class FreshInstall:
    """Each of its ways of setting up ends with a paired meter and our entry."""

    def __init__(self, folder: Path, radio: str, address: int):
        self.folder = folder
        self.stick = STICKS[radio](Network())
        self.node = meter(COUNTS, ieee=f"02:5e:00:00:00:00:77:{address:02x}")
        self.zha_answers = {
            "manual_pick_radio_type": {"radio_type": RadioType[radio].description}
        }

    async def zha_first(self, api):
        await api.run_flow("zha", **self.zha_answers)
        await self.with_zha(api)

    async def with_zha(self, api):
        await self._pair(api)
        await api.run_flow(DOMAIN)

    async def ours_first(self, api):
        _, zha_flow = (await api.run_flow(DOMAIN))["next_flow"]
        await api.finish_flow(zha_flow, **self.zha_answers)
        await self._pair(api)

    async def _pair(self, api):
        await furnish.wait_for_zha(api)
        self.stick.network.add(self.node)
        await furnish.pair(api, [self.node])

    async def run(self, set_up):
        port, config = free_port(), ConfigFolder(self.folder / "config")
        hass = HassProcess(config.path, {"PYTHONPATH": str(self.folder / "site")})
        async with AsyncExitStack() as stack:
            await self.stick.start()
            stack.push_async_callback(self.stick.stop)
            stack.callback(self.stick.network.close)
            self.zha_answers["choose_serial_port"] = {"path": self.stick.path}
            config.prepare(port)
            if set_up is FreshInstall.with_zha:
                config.plug_in(self.stick.zha_entry_data)
            stack.push_async_callback(_stop, asyncio.create_task(hass.run()))
            api = await stack.enter_async_context(Api.connect(f"http://{HOST}:{port}"))
            await set_up(self, api)
            await furnish.wait_for_totals(api, [self.node])
            total = (await api.states())[f"{self.node.ieee}-1-0x0000"]
            zha = await api.command("zha/network/settings")
            script = await until(lambda: _card_script(api.url), "the card", 10)
        return Seen(total, zha["radio_type"], script, problems_in(hass.output))


async def _stop(task):
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task


async def _card_script(url):
    """Fetch the card from beside the loader that the frontend's page names."""
    async with aiohttp.ClientSession(url, raise_for_status=True) as session:
        page = await (await session.get("/lovelace")).text()
        if found := re.search(r"(/se_metering/card/\w+)/loader\.js", page):
            return await (await session.get(f"{found[1]}/card.js")).text()
    return None
