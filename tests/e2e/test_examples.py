"""The manual's examples that need a terminal or a browser."""

import asyncio
import os
import shlex
import subprocess
import sys

from playwright.async_api import expect
import pytest
import yaml

from scripts.release import ROOT
from simulator.demo.api import Api
from simulator.demo.dashboard import URL_PATH
from tests.harness.manual import example

from .running_demo import COMMAND, RunningDemo
from .test_frontend import card, device_named

pytestmark = [pytest.mark.xdist_group("demo"), pytest.mark.timeout(600)]


def commands(page):
    lines = example(page, "scripts/demo").splitlines()
    return [shlex.split(line, comments=True) for line in lines]


def test_readme(demo, pytestconfig):
    (start,), test = commands("README.md")
    assert ROOT / start == COMMAND
    assert "Log in as demo with the password demo." in demo.output

    # One test stands for the suite, which has this one in it.
    one = "tests/test_manual.py::test_the_readme_lists_every_page"
    plugins = [*pytestconfig.option.plugins, "no:cacheprovider"]
    environment = os.environ | {
        "SE_METERING_VENV": sys.prefix,
        "PYTEST_ADDOPTS": " -p ".join([one, *plugins]),
        "PYTEST_XDIST_AUTO_NUM_WORKERS": "0",
    }
    run = subprocess.run(
        test, cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stdout + run.stderr
    assert "1 passed" in run.stdout


async def test_card(demo, open_browser):
    async with open_browser(demo.url) as browser:
        api, path = browser.api, "dashboard-example"
        _, device = await device_named(api, "Solar home meter")
        options = yaml.safe_load(example("card.md", "type:").replace("METER", device))
        await api.command("lovelace/dashboards/create", url_path=path, title="Example")
        config = {"views": [{"cards": [options]}]}
        await api.command("lovelace/config/save", url_path=path, config=config)
        await browser.open(f"/{path}")
        bar = card(browser.page, "Cellar").get_by_role("meter")
        await expect(bar).to_have_accessible_name("Limit 9.2 kW")
        assert browser.errors == []


async def test_gateways(tmp_path):
    ((start, *flags),) = commands("gateways.md")
    assert ROOT / start == COMMAND
    demo = RunningDemo(tmp_path)
    try:
        await asyncio.to_thread(demo.start, flags=flags)
        async with Api.connect(demo.url) as api:
            config = await api.command("lovelace/config", url_path=URL_PATH)
            devices = await api.command("config/device_registry/list")
    finally:
        await asyncio.to_thread(demo.stop)
    first = config["views"][0]["cards"][0]["device_id"]
    assert "Glow" in next(each["name"] for each in devices if each["id"] == first)
    assert demo.problems == []
