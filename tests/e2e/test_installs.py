"""Each way of installing, through the real config flows, to a right sensor value."""

import asyncio

import pytest
import pytest_socket

from scripts.release import PACKAGE, ROOT, build

from .fresh_install import TOTAL, FreshInstall, git_url, pip_install, unpack_as_hacs

pytestmark = [pytest.mark.xdist_group("installs"), pytest.mark.timeout(600)]


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    """Run side by side, since ZHA's flow mostly waits for its probes to time out."""
    wheel, archive = build(tmp_path_factory.mktemp("dist"))
    repository = git_url(tmp_path_factory.mktemp("repository"))
    ways = {
        "zip": (unpack_as_hacs, archive, "ziggurat", FreshInstall.ours_first),
        "wheel": (pip_install, wheel, "deconz", FreshInstall.zha_first),
        "git": (pip_install, repository, "ziggurat", FreshInstall.with_zha),
    }

    async def run(number, name):
        install, source, radio, set_up = ways[name]
        folder = tmp_path_factory.mktemp(name)
        await asyncio.to_thread(install, source, folder)
        return await FreshInstall(folder, radio, number).run(set_up)

    async def run_all():
        runs = (run(number, name) for number, name in enumerate(ways))
        return await asyncio.gather(*runs, return_exceptions=True)

    pytest_socket.enable_socket()
    with asyncio.Runner(loop_factory=asyncio.EventLoop) as runner:
        return dict(zip(ways, runner.run(run_all()), strict=True))


def check(seen, radio):
    if isinstance(seen, BaseException):
        raise seen
    assert seen.total["state"] == TOTAL
    attributes = seen.total["attributes"]
    assert attributes["unit_of_measurement"] == "kWh"
    assert attributes["friendly_name"] == "Meter Energy imported"
    assert seen.zha_radio == radio
    assert seen.card_script == (ROOT / PACKAGE / "frontend/card.js").read_text()
    assert seen.problems == []


def test_from_zhas_own_flow_through_ours_with_the_wheel(outcomes):
    check(outcomes["wheel"], "deconz")


def test_from_our_flow_with_no_zha_yet_with_the_zip_as_hacs_unpacks_it(outcomes):
    check(outcomes["zip"], "ziggurat")


def test_beside_a_running_zha_with_pip_from_a_git_url(outcomes):
    check(outcomes["git"], "ziggurat")
