"""An Eagle: its login and certificate, what goes wrong with it, and its set-up."""

import asyncio
from itertools import pairwise

from aiohttp import web
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
import pytest

from simulator.gateways.eagle import CLOUD_ID, INSTALL_CODE, METER, Eagle, self_signed
from simulator.gateways.house import HOST, Message
from tests.harness.busy import _CountingSocket
from tests.user import DOMAIN, errors_logged

from .home import EXPORTED, TOTAL, answers_for, begin, fill_in, finish, set_up, submit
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


def lease(rig, name=f"eagle-{CLOUD_ID}"):
    return begin(rig, "dhcp", DhcpServiceInfo(HOST, name, f"d8d5b9{CLOUD_ID}"))


def said(step):
    return "".join(step["description_placeholders"].values())


async def as_if_set_up_elsewhere(shown):
    """At an address where nothing is asked, since the entry is not loaded."""
    entries, entry = shown.hass.config_entries, shown.entry
    await entries.async_unload(entry.entry_id)
    before = entry.data["host"].replace(HOST, "127.0.0.2")
    entries.async_update_entry(entry, data=entry.data | {"host": before})
    return before


@pytest.fixture
async def secure(eagle, certificate):
    await restart(eagle, tls=await certificate("own"))
    return eagle


@pytest.fixture
async def plain(house, power_up, secure, monkeypatch):
    """The same Eagle's port 80. Its port 443 is the one that `secure` listens on."""
    plain = await power_up(Eagle(house))
    connect = asyncio.get_running_loop().sock_connect
    ports = {80: plain.port, 443: secure.port}
    monkeypatch.setattr(
        asyncio.get_running_loop(),
        "sock_connect",
        lambda sock, to: connect(sock, (to[0], ports[to[1]])),
    )
    return plain


@pytest.mark.parametrize("host", [HOST, f"http://{HOST}"])
async def test_a_failure_over_https_is_no_reason_for_http(rig, secure, plain, host):
    secure.respond = lambda *_: web.Response(status=503)
    form = await fill_in(rig, secure, host=host)
    assert form["errors"] == {"base": "not_understood"}
    del secure.respond
    step = await submit(rig, form, answers_for(secure)[1] | {"host": host})
    assert "HTTP" not in said(step)
    shown = await finish(rig, step)
    assert (shown.entry.data["host"], len(plain.requests)) == (f"https://{HOST}", 0)


async def test_a_handshake_that_hangs_is_no_reason_for_http(rig, secure, plain):
    await secure.stop()

    async def say_nothing(reader, writer):
        await reader.read()
        writer.close()

    async with await asyncio.start_server(say_nothing, HOST, secure.port):
        form = await fill_in(rig, secure, host=HOST)
        assert (form["errors"], len(plain.requests)) == ({"base": "cannot_connect"}, 0)
        step = await submit(
            rig, form, answers_for(secure)[1] | {"host": f"http://{HOST}"}
        )
    assert "plain HTTP" in said(step)


async def test_the_flow_says_when_it_is_http(rig, eagle):
    eagle.joined = False
    menu = await fill_in(rig, eagle)
    assert "plain HTTP" in said(menu)
    eagle.joined = True
    step = await submit(rig, menu, {"next_step_id": "listen"})
    assert "plain HTTP" in said(step)
    shown = await finish(rig, step)
    form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
    assert "plain HTTP" in said(await submit(rig, form, {"host": eagle.host}))


async def test_one_left_on_http_turns_to_https_by_itself(rig, secure, plain, house):
    await secure.stop()
    shown = await finish(rig, await fill_in(rig, secure, host=HOST))
    await rig.advance(20)
    assert shown.entry.data["host"] == f"http://{HOST}"
    await rig.hass.config_entries.async_unload(shown.entry.entry_id)
    plain.requests.clear()
    await restart(secure, respond=lambda *_: web.Response(status=503))
    await rig.hass.config_entries.async_setup(shown.entry.entry_id)
    await rig.advance(100)
    del secure.respond
    await rig.until(lambda: shown.entry.data["fingerprint"], 70)
    await rig.advance(60)
    assert shows_the_house(shown, house)
    assert (shown.entry.data["host"], len(plain.requests)) == (f"https://{HOST}", 0)


async def test_one_on_https_does_not_go_back_to_http(rig, secure, plain):
    shown = await finish(rig, await fill_in(rig, secure, host=HOST))
    await secure.stop()
    form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
    for step in (
        await submit(rig, form, {"host": HOST}),
        await fill_in(rig, secure, host=HOST),
    ):
        assert step["errors"] == {"base": "cannot_connect"}
    form = await submit(rig, form, {"host": f"http://{HOST}"})
    assert form["errors"] == {"base": "unidentified"}
    assert not plain.requests


@pytest.mark.parametrize("source", ["reconfigure", "reauth"])
@pytest.mark.parametrize(
    ("before", "after"), [(None, None), (None, "a"), ("a", None), ("a", "b")]
)
async def test_the_stored_login_goes_to_no_unknown_address(
    rig, eagle, house, power_up, certificate, source, before, after
):
    await restart(eagle, tls=before and await certificate(before))
    shown = await set_up(rig, eagle)
    other = await power_up(Eagle(house, tls=after and await certificate(after)))
    host = f"{'https' if after else 'http'}://{other.host}"
    form = await begin(rig, source, shown.entry.data, entry_id=shown.entry.entry_id)
    form = await submit(rig, form, {"host": host})
    assert (form["errors"], len(other.requests)) == ({"base": "unidentified"}, 0)
    await submit(rig, form, {"host": host, "install_code": INSTALL_CODE})
    assert shown.entry.data["host"] == host


async def test_its_certificate_identifies_it_at_a_new_address(
    rig, secure, house, power_up
):
    shown = await set_up(rig, secure)
    moved = await power_up(Eagle(house, tls=secure.tls))
    form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
    await submit(rig, form, {"host": moved.host})
    assert shown.entry.data["host"] == f"https://{moved.host}"


async def test_it_is_discovered_and_followed_to_a_new_address(rig, secure):
    assert (await lease(rig, "eagle-eye"))["reason"] == "not_a_gateway"
    form = await lease(rig)
    assert not secure.requests
    shown = await finish(rig, await submit(rig, form, answers_for(secure)[1]))
    assert (await lease(rig))["reason"] == "already_configured"

    # It asks for an address well before its web server has started.
    await as_if_set_up_elsewhere(shown)
    await secure.stop()
    following = asyncio.create_task(lease(rig))
    await rig.advance(45)
    await secure.start()
    assert (await following)["reason"] == "already_configured"
    assert shown.entry.data["host"] == f"https://{secure.host}"
    assert open_flows(rig) == []


@pytest.mark.parametrize("pinned", [False, True])
async def test_a_name_alone_moves_nothing_but_the_user_is_asked(
    rig, eagle, certificate, pinned
):
    if pinned:
        await restart(eagle, tls=await certificate("own"))
    shown = await set_up(rig, eagle)
    there, before = shown.entry.data["host"], await as_if_set_up_elsewhere(shown)
    if pinned:
        await restart(eagle, tls=await certificate("another"))
    eagle.requests.clear()
    assert (await lease(rig))["reason"] == "already_configured"
    await rig.advance(1)
    (form,) = open_flows(rig)
    form = await submit(rig, form, None)
    offered = next(iter(form["data_schema"].schema)).description["suggested_value"]
    form = await submit(rig, form, {"host": offered})
    assert form["errors"] == {"base": "unidentified"}
    assert (shown.entry.data["host"], len(eagle.requests)) == (before, 0)
    await submit(rig, form, {"host": offered, "install_code": INSTALL_CODE})
    assert shown.entry.data["host"] == there


async def test_a_second_address_changes_nothing_while_the_first_answers(rig, eagle):
    shown = await set_up(rig, eagle)
    second = DhcpServiceInfo("127.0.0.2", f"eagle-{CLOUD_ID}", f"d8d5b9{CLOUD_ID}")
    await begin(rig, "dhcp", second)
    await rig.advance(40)
    assert (shown.entry.data["host"], open_flows(rig)) == (f"http://{eagle.host}", [])


async def test_what_the_user_enters_while_it_is_being_followed_stands(
    rig, secure, house, power_up
):
    shown = await set_up(rig, secure)
    moved = await power_up(Eagle(house, tls=secure.tls))
    await as_if_set_up_elsewhere(shown)
    await secure.stop()
    following = asyncio.create_task(lease(rig))
    form = await begin(rig, "reconfigure", entry_id=shown.entry.entry_id)
    await submit(rig, form, {"host": moved.host})
    await rig.advance(130)
    assert (await following)["reason"] == "already_configured"
    assert (shown.entry.data["host"], open_flows(rig)) == (f"https://{moved.host}", [])


async def test_one_that_runs_on_http_finds_https_within_the_hour(rig, secure, plain):
    await secure.stop()
    shown = await finish(rig, await fill_in(rig, secure, host=HOST))
    await rig.advance(20)
    await secure.start()
    await rig.advance(3630)
    assert (shown.entry.data["host"], shown.available) == (f"https://{HOST}", True)


async def test_a_port_that_the_user_gives_is_the_only_one_tried(rig, secure, plain):
    step = await fill_in(rig, secure, host=f"{HOST}:80")
    assert "plain HTTP" in said(step)
    shown = await finish(rig, step)
    await rig.until(lambda: shown.number(TOTAL))
    assert (shown.entry.data["host"], len(secure.requests)) == (f"http://{HOST}:80", 0)


async def test_adding_it_once_more_tells_of_a_move(rig, eagle, house, power_up):
    shown = await set_up(rig, eagle)
    await eagle.stop()
    moved = await power_up(Eagle(house))
    assert (await fill_in(rig, moved))["reason"] == "already_configured"
    await rig.advance(60)
    assert shows_the_house(shown, house)


@pytest.mark.parametrize("below", [1, 2, 1000, 2**32])
async def test_a_total_near_all_ones_is_none(rig, eagle, house, monkeypatch, below):
    monkeypatch.setattr(house.exported, "total", lambda _: 2**48 - below)
    shown = await set_up(rig, eagle)
    await rig.advance(60)
    assert shown.number(TOTAL) > 0
    assert shown.state(EXPORTED) is None
