"""An Eagle: its login and certificate, what goes wrong with it, and its set-up."""

from itertools import pairwise

from aiohttp import web
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
import pytest

from simulator.gateways.eagle import CLOUD_ID, INSTALL_CODE, METER, Eagle, self_signed
from simulator.gateways.house import HOST, Message
from tests.harness.busy import _CountingSocket
from tests.user import DOMAIN, errors_logged

from .home import TOTAL, answers_for, begin, fill_in, finish, set_up, submit
from .test_gateways import shows_the_house

ENTITIES = '<!DOCTYPE a [<!ENTITY b "1">]><Device>&b;</Device>'


def open_flows(rig):
    return rig.hass.config_entries.flow.async_progress_by_handler(DOMAIN)


async def restart(eagle, **changes):
    await eagle.stop()
    vars(eagle).update(changes)
    await eagle.start()


@pytest.fixture
def certificate(hass, clock, tmp_path, monkeypatch):
    """Virtual time has to wait for bytes under TLS too."""
    make = hass.loop._make_ssl_transport

    def counted(sock, *arguments, **options):
        return make(_CountingSocket(sock, clock._sockets._ends), *arguments, **options)

    monkeypatch.setattr(hass.loop, "_make_ssl_transport", counted)
    return lambda name: hass.async_add_executor_job(self_signed, tmp_path / name)


async def test_its_certificate_is_pinned(rig, eagle, certificate):
    await restart(eagle, tls=await certificate("first"))
    shown = await set_up(rig, eagle)
    assert shown.entry.data["host"] == f"https://{eagle.host}"
    await restart(eagle, tls=await certificate("second"))
    eagle.requests.clear()
    await rig.advance(200)
    assert (shown.available, len(eagle.requests)) == (False, 0)

    (form,) = open_flows(rig)
    done = await submit(rig, form, {"host": shown.entry.data["host"]})
    assert done["reason"] == "gateway_updated"
    await rig.until(lambda: shown.available, 10)


async def test_no_redirect_is_followed(rig, eagle, house, power_up, certificate):
    elsewhere = await power_up(Eagle(house))
    shown = await set_up(rig, eagle)
    target = {"Location": f"http://{elsewhere.host}/cgi-bin/post_manager"}
    eagle.respond = lambda *_: web.Response(status=307, headers=target)
    await rig.until(lambda: not shown.available, 20)
    (form,) = open_flows(rig)
    form = await submit(rig, form, {"host": eagle.host})
    assert form["errors"] == {"base": "redirected"}
    assert not elsewhere.requests

    del eagle.respond
    await restart(eagle, tls=await certificate("new firmware"))
    await submit(rig, form, {"host": eagle.host})
    await rig.until(lambda: shown.available, 10)
    assert shown.entry.data["fingerprint"]


async def test_a_new_install_code_keeps_the_meter(rig, eagle, caplog):
    shown = await set_up(rig, eagle)
    entity_id, eagle.install_code = shown.entity_id(TOTAL), "0123456789abcdef"
    await rig.until(lambda: open_flows(rig), 20)
    form = await submit(rig, *open_flows(rig), {"host": eagle.host})
    assert form["errors"] == {"base": "invalid_auth"}
    assert INSTALL_CODE not in str([k.description for k in form["data_schema"].schema])
    await submit(rig, form, {"host": eagle.host, "install_code": "0123 4567 89ab cdef"})
    await rig.until(lambda: shown.available, 10)
    assert shown.entity_id(TOTAL) == entity_id

    # A refusal that passes needs nobody.
    code, eagle.install_code = eagle.install_code, "starting"
    await rig.until(lambda: open_flows(rig), 20)
    eagle.install_code = code
    await rig.until(lambda: shown.available and not open_flows(rig), 20)
    assert code not in caplog.text


@pytest.mark.parametrize(
    "answer",
    [
        {"status": 503},
        {"text": "<Device><DeviceDetails>"},
        {"text": ENTITIES},
        {"text": "<Device>" + " " * 300_000 + "</Device>"},
        {"text": "<html/>"},
    ],
    ids=["overload", "cut", "entities", "endless", "foreign"],
)
async def test_rubbish_is_unavailable_only_if_it_lasts(
    rig, eagle, house, answer, caplog
):
    shown = await set_up(rig, eagle)
    eagle.respond = lambda *_: web.Response(**answer)
    eagle.requests.clear()
    await rig.until(lambda: len(eagle.requests) == 2)
    assert shown.available
    await rig.until(lambda: not shown.available, 5)
    await rig.advance(100)
    del eagle.respond
    await rig.until(lambda: shown.available and shows_the_house(shown, house), 70)
    assert min(b - a for a, b in pairwise(eagle.requests)) >= 1
    assert errors_logged(caplog) == []


async def test_slow_answers_and_buffered_values(rig, eagle):
    shown = await set_up(rig, eagle)
    eagle.delay = 10
    await rig.advance(100)
    read = await shown.call("read_attributes", attributes=["instantaneous_demand"])
    assert read["attributes"]["instantaneous_demand"]["value"] < 0
    eagle.delay = 60
    await rig.until(lambda: not shown.available, 70)
    eagle.delay, frozen = 0, eagle.respond("device_query", METER).text
    await rig.until(lambda: shown.available, 70)
    eagle.respond = lambda *_: web.Response(text=frozen)
    await rig.until(lambda: not shown.available, 330)


async def test_its_message_is_shown(rig, eagle, house):
    shown = await set_up(rig, eagle)
    house.message = Message(3, "Rates & dates")
    await rig.until(lambda: shown.state("message").state == "Rates & dates", 20)
    house.message = None
    await rig.until(lambda: shown.state("message").state == "unknown", 20)


async def test_answers_that_will_not_do(rig, eagle):
    _, right = answers_for(eagle)
    form = await submit(rig, await begin(rig), {"next_step_id": "eagle"})

    async def errors(**changes):
        return (await submit(rig, form, right | changes))["errors"]

    for host in (f"{HOST}/path", f"user@{HOST}", f"{HOST}:99999", f"ftp://{HOST}", ""):
        assert await errors(host=host) == {"host": "invalid_host"}, host
    assert await errors(cloud_id="a:b") == {"cloud_id": "invalid_label"}
    assert await errors(install_code="wrong") == {"base": "invalid_auth"}
    assert await errors(host=f"https://{eagle.host}") == {"base": "cannot_connect"}
    eagle.respond = lambda *_: web.Response(text="<html/>")
    assert await errors() == {"base": "not_understood"}
    legacy = {"get_network_info": '{"NetworkInfo":{"ModelId":"Z109-EAGLE"}}'}
    eagle.respond = lambda name, _: web.Response(text=legacy.get(name, ""))
    assert await errors() == {"base": "legacy_eagle"}
    await eagle.stop()
    assert await errors() == {"base": "cannot_connect"}


async def test_one_without_a_meter_can_be_set_up_and_waits(rig, eagle):
    eagle.joined = False
    shown = await finish(rig, await fill_in(rig, eagle))
    eagle.joined = True
    await rig.until(lambda: shown.number(TOTAL), 70)


async def test_it_is_discovered_and_followed_to_a_new_address(
    rig, eagle, house, power_up
):
    def lease(name):
        return begin(rig, "dhcp", DhcpServiceInfo(HOST, name, f"d8d5b9{CLOUD_ID}"))

    assert (await lease("eagle-eye"))["reason"] == "not_a_gateway"
    form = await lease(f"eagle-{CLOUD_ID}")
    assert not eagle.requests
    shown = await finish(rig, await submit(rig, form, answers_for(eagle)[1]))

    # As if it had been set up at another address, where nothing is asked.
    entries, entry = rig.hass.config_entries, shown.entry
    await entries.async_unload(entry.entry_id)
    before = {"host": f"http://127.0.0.2:{eagle.port}"}
    entries.async_update_entry(entry, data=entry.data | before)
    assert (await lease(f"eagle-{CLOUD_ID}"))["reason"] == "already_configured"
    assert entry.data["host"] == f"http://{eagle.host}"
    await entries.async_setup(entry.entry_id)

    # Adding it once more is another way to tell of a move.
    await eagle.stop()
    moved = await power_up(Eagle(house))
    assert (await fill_in(rig, moved))["reason"] == "already_configured"
    await rig.advance(60)
    assert shows_the_house(shown, house)
