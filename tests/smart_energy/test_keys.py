"""Key establishment as the user and a meter see it."""

from dataclasses import replace
import json
import logging
from pathlib import Path

from homeassistant.data_entry_flow import FlowResultType
import pytest

from custom_components.se_metering.protocol.cbke import write_credentials
from custom_components.se_metering.protocol.key_establishment import KeyCommand
from simulator.authority import Authority
from simulator.key_establishment import TerminatedError
from simulator.metering import meter
from simulator.smart_energy import Offer
from simulator.sticks.ziggurat import RefusedError
from tests.user import errors_logged, number

from .helpers import (
    INSTALL_CODE,
    KEYS,
    SE,
    credentials,
    diagnostics,
    enable_keys,
    insisting,
    pair_in_flow,
    smart_meter,
    start,
    submit_options,
)

CODE = bytes.fromhex(INSTALL_CODE)


def stored(rig):
    return Path(rig.hass.config.path(".storage", "se_metering.certificates"))


def spellings(secret):
    return (secret.hex(), secret.hex(":"), secret.hex(" "), repr(secret)[2:-1])


@pytest.mark.parametrize(("radio", "suite"), [("ziggurat", 2), ("deconz", 1)])
async def test_a_meter_that_insists(rig, suite, caplog):
    other = await start(rig, meter(install_code=CODE))
    await enable_keys(rig, 1, 2)
    # This one logs zigpy's backups, with every key that a Ziggurat stick has.
    caplog.set_level(logging.INFO, "aiosqlite")
    caplog.set_level(logging.DEBUG)
    node = smart_meter(Offer(event_id=1, price=31), install_code=CODE)
    initiator = insisting(node, suite)
    result = await pair_in_flow(rig, node)
    assert result["type"] is FlowResultType.ABORT
    assert "12345.678 kWh" in result["description_placeholders"]["reading"]
    await rig.settle(12)

    assert initiator.is_secured
    assert initiator.key != node.link_key
    assert rig.network.link_keys[other.ieee] == other.link_key
    assert rig.state(node, "price").state == "0.31"
    assert await rig.run(initiator.read(0x0000)) == {0x0000: 3}
    assert not any(frame.encrypted for frame in rig.log.where(cluster=KEYS))

    described = await diagnostics(rig)
    assert described["key_establishment"]["outcomes"] == {"established": 1}
    ours = credentials(rig.network.settings.ieee, suite)
    private_key = ours.private_key.to_bytes(ours.certificate.suite.curve.size)
    told = (caplog.text + json.dumps(described, default=str)).lower()
    for secret in (initiator.key, private_key):
        assert not [each for each in spellings(secret) if each.lower() in told]
    assert "sending" in told, "the radio's debug log was on"
    assert stored(rig).stat().st_mode & 0o077 == 0
    caplog.set_level(logging.INFO)

    await rig.restart()
    node.metering.push({0x0400: 700})
    await rig.settle()
    assert rig.state(node, 0x0400).state == "0.7"
    assert not errors_logged(caplog)

    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    assert not stored(rig).exists()


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_it_is_off_until_the_user_switches_it_on(rig, caplog):
    node = smart_meter()
    initiator = insisting(node)
    await start(rig, node)
    for _ in range(2):
        with pytest.raises(TerminatedError):
            await rig.run(initiator.step(KeyCommand.INITIATE, bytes(52)))
    await rig.advance(900)
    assert number(rig, node, 0x0000) is None
    assert caplog.text.count("asks for key establishment, which is off") == 1

    await enable_keys(rig)
    await rig.until(lambda: number(rig, node, 0x0000), 200)

    # A failed attempt leaves the working key in place.
    key = initiator.key
    initiator.tamper = lambda step, data: bytes(16) if step == 2 else data
    with pytest.raises(TerminatedError, match="2"):
        await rig.run(initiator.establish())
    answer = await rig.run(initiator.request(0x07))
    assert answer.payload == b"\x07\x81"
    await rig.advance(60)
    assert rig.network.link_keys[node.ieee] == key

    assert await submit_options(rig) is None
    assert await rig.run(node.zdo.match(SE, [KEYS])) == [1]
    assert not await submit_options(
        rig, key_establishment=False, forget_certificates=True
    )
    assert await rig.run(node.zdo.match(SE, [KEYS])) == []
    assert not stored(rig).exists()
    assert rig.entry.options.keys() >= {"key_establishment"}
    assert not rig.entry.options.keys() & {"certificate", "forget_certificates"}


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_the_form_refuses_what_cannot_work(rig, caplog):
    await start(rig)
    address = rig.network.settings.ieee
    good = credentials(address)
    text = write_credentials(good).encode()
    longer = write_credentials(credentials(address, 2)).encode()
    for content, reason in (
        (None, "certificate_required"),
        (b"", "certificate_unreadable"),
        (b"\xff\x00" * 9, "certificate_unreadable"),
        (text + b"a" * 8192, "certificate_unreadable"),
        (text + text, "certificate_unreadable"),
        (text.replace(b"Cert: ", b"Cert: 00"), "certificate_unreadable"),
        (text[: text.rindex(b":")] + longer[-75:], "certificate_unreadable"),
        (replace(good, private_key=5), "certificate_mismatch"),
        (Authority(2).issue(address, 0, 60), "certificate_unusable"),
        (credentials("00:00:00:00:00:00:00:07"), "certificate_for_other_stick"),
    ):
        errors = await submit_options(rig, content, key_establishment=True)
        assert errors == {"certificate": reason}
    assert not stored(rig).exists()
    assert not rig.entry.options.get("key_establishment")

    stored(rig).mkdir(parents=True)
    assert await submit_options(rig, good) == {"certificate": "certificate_not_saved"}
    stored(rig).rmdir()
    windows = b"\xef\xbb\xbf" + text.upper().replace(b"\n", b"\r\n")
    assert await submit_options(rig, windows) is None

    await rig.unplug()
    assert await submit_options(rig, key_establishment=True) == {
        "key_establishment": "zha_not_running"
    }
    await rig.replug()

    stored(rig).write_text(stored(rig).read_text().replace(": 1,", ": 2,"))
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert (await diagnostics(rig))["key_establishment"]["suites_uploaded"] == []
    assert "upload them again" in caplog.text


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_a_stick_that_cannot_take_the_key(rig, monkeypatch, caplog):
    node = smart_meter()
    initiator = insisting(node, automatic=False)
    await start(rig, node)
    await enable_keys(rig)
    answer = rig.stick._answer

    def refuse_keys(request, request_id):
        if type(request).__name__ == "LoadKeyTable":
            raise RefusedError(1)
        return answer(request, request_id)

    monkeypatch.setattr(rig.stick, "_answer", refuse_keys)
    await rig.run(initiator.establish())
    await rig.advance(5)
    assert node.ieee not in rig.network.link_keys
    assert not rig.app.state.network_info.key_table
    assert rig.log.where(node, cluster=KEYS, command=3).sent[0].zcl.payload[0] == 4
    assert "did not take a link key" in caplog.text

    # There is no virtual stick of the other kinds, so this one changes its name.
    monkeypatch.setattr(type(rig.app), "__module__", "bellows.zigbee.application")
    with pytest.raises(TerminatedError, match="4"):
        await rig.run(initiator.establish())
    assert await submit_options(rig, credentials(rig.network.settings.ieee)) == {
        "certificate": "stick_takes_no_keys"
    }


@pytest.mark.parametrize("radio", ["ziggurat"])
async def test_a_rejected_form_forgets_no_certificate(rig):
    await start(rig)
    await enable_keys(rig, 1)
    before = stored(rig).read_bytes()
    errors = await submit_options(
        rig, key_establishment=False, forget_certificates=True, mirror_capacity=1.5
    )
    assert errors == {"mirror_capacity": "mirror_capacity_not_whole"}
    assert stored(rig).read_bytes() == before
