"""The export action, its files and their links."""

# ruff: noqa: ASYNC240

import csv
from fractions import Fraction
from pathlib import Path

from homeassistant.components.http.auth import async_sign_path
from homeassistant.core import Context
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
    Unauthorized,
)
from homeassistant.setup import async_setup_component
from lxml import etree
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.se_metering.features.backfill.download import LINK_LIFE
from simulator import household
from simulator.metering import meter, on_off_cluster
from simulator.server import true_totals
from simulator.server.profile import LoadProfile
from tests.history.feeds import number, schema, values
from tests.history.interval_checks import failed_checks

from .house import (
    DAY,
    DOMAIN,
    HOUR,
    NOON,
    adopt,
    advance_to,
    call,
    imported,
    iso,
    logging_meter,
)

EXPORT = "export_green_button"


def checked_feed(response):
    feed = etree.parse(response["path"]).getroot()
    schema().assertValid(feed)
    assert failed_checks(feed) == []
    return feed


def rows(response):
    return list(csv.DictReader(Path(response["path"]).read_text().splitlines()))


async def test_solar_gas_and_water_from_their_logs(rig):
    nodes = (household.solar_home(), household.gas_meter(), household.water_meter())
    for node in nodes:
        LoadProfile(node.metering, true_totals(node), days=1)
    await adopt(rig, *nodes)
    for node, uom, per_count in zip(
        nodes, (72, 42, 42), (1, Fraction(1, 1000), Fraction(1, 1000)), strict=True
    ):
        await imported(rig, node)
        response = await call(
            rig, EXPORT, node, start=iso(NOON - 20 * HOUR), end=iso(NOON - HOUR)
        )
        feed, totals = checked_feed(response), true_totals(node)
        assert values(feed) == {
            (1, 19)[channel]: [
                (at, 1800, (total(at + 1800) - total(at)) * per_count, 0)
                for at in range(NOON - 20 * HOUR, NOON - HOUR, 1800)
            ]
            for channel, total in totals.items()
        }
        assert response["readings"] == 38 * len(totals)
        assert feed.findtext(".//{*}uom") == str(uom)
        assert number(feed, "tzOffset") == -8 * HOUR

    sheet = rows(await call(rig, EXPORT, nodes[1], format="csv"))
    gas = nodes[1].metering.delivered
    assert sheet[0]["start"] == "2026-06-14T05:00:00-07:00"
    assert sum(Fraction(row["value"]) for row in sheet) * 1000 == gas.between(
        NOON - DAY, NOON
    )


@pytest.mark.parametrize("enable_statistics", [True])
async def test_a_plug_is_exported_from_the_recorders_hours(rig, recorder_mock):
    plug = await adopt(rig, meter({0x0000: 1000}, on_off_cluster()))
    with pytest.raises(ServiceValidationError, match="no readings"):
        await call(rig, EXPORT, plug)
    for hour, total in enumerate((1010, 1030, 1031)):
        await advance_to(rig, NOON + hour * HOUR + 1900)
        plug.metering.push({0x0000: total})
    await advance_to(rig, NOON + 3 * HOUR + 60)
    readings = [(NOON + n * HOUR, HOUR, wh, 11) for n, wh in enumerate((10, 20, 1))]
    assert values(checked_feed(await call(rig, EXPORT, plug))) == {1: readings}
    later = await call(rig, EXPORT, plug, start=iso(NOON + HOUR), filename="plug.csv")
    assert [(row["value"], row["quality"]) for row in rows(later)] == [
        ("0.02", "derived"),
        ("0.001", "derived"),
    ]


async def test_the_link_is_private_short_lived_and_works_for_an_automation(
    rig,
    hass_client_no_auth,
    hass_read_only_user,
    hass_read_only_access_token,
    hass_access_token,
    monkeypatch,
):
    # Virtual time cannot count bytes that the kernel sends straight from a file.
    monkeypatch.setattr("aiohttp.web_fileresponse.NOSENDFILE", True)
    hass, node = rig.hass, await adopt(rig, logging_meter())
    await imported(rig, node)
    events = async_capture_events(hass, "exported")
    automation = {
        "triggers": {"trigger": "event", "event_type": "go"},
        "actions": [
            {
                "action": f"{DOMAIN}.{EXPORT}",
                "data": {"device_id": rig.device_id(node), "filename": "Zähler (2026)"},
                "response_variable": "file",
            },
            {
                "event": "exported",
                "event_data": {"url": "{{ file.url }}", "path": "{{ file.path }}"},
            },
        ],
    }
    assert await async_setup_component(hass, "automation", {"automation": automation})
    hass.bus.async_fire("go")
    await rig.until(lambda: events)
    url, path = events[0].data["url"], Path(events[0].data["path"])
    assert path == Path(hass.config.path("se_metering/exports/Zähler (2026).xml"))
    assert " " not in url

    client, bare = await hass_client_no_auth(), url.partition("?")[0]
    download = await client.get(url)
    assert await download.read() == path.read_bytes()
    assert download.content_disposition.filename == path.name

    async def status(url, token=None):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        async with client.get(url, headers=headers) as response:
            return response.status

    own_token = hass.auth.async_validate_access_token(hass_read_only_access_token)
    assert await status(bare) == 401
    assert await status(url.replace("2026", "2025", 1)) == 401
    assert await status(bare, hass_read_only_access_token) == 403
    assert (
        await status(
            async_sign_path(hass, bare, LINK_LIFE, refresh_token_id=own_token.id)
        )
        == 403
    )
    assert await status(bare, hass_access_token) == 200
    for name in ("other.xml", ".hidden"):
        assert (
            await status(f"/api/se_metering/exports/{name}", hass_access_token) == 404
        )
    with pytest.raises(Unauthorized):
        await call(rig, EXPORT, node, Context(user_id=hass_read_only_user.id))
    await rig.advance(16 * 60)
    assert await status(url) == 401


async def test_bad_input_is_refused_and_writes_nothing(rig):
    node = await adopt(rig, logging_meter())
    await imported(rig, node)
    folder = Path(rig.hass.config.path("se_metering"))
    for name in (
        "../a",
        "/tmp/a",
        "a/b",
        "a\\b",
        "..",
        ".a",
        "",
        "a\0",
        "a\n",
        "a" * 101,
        "字" * 90,
    ):
        with pytest.raises(ServiceValidationError, match="file name"):
            await call(rig, EXPORT, node, filename=name)
    with pytest.raises(ServiceValidationError, match="ending"):
        await call(rig, EXPORT, node, filename="a.xml", format="csv")
    with pytest.raises(ServiceValidationError) as error:
        await call(rig, EXPORT, node, start=iso(NOON), end=iso(NOON - DAY))
    assert error.value.translation_key == "start_after_end"
    assert not folder.exists()

    good = Path((await call(rig, EXPORT, node, filename="a"))["path"])
    content = good.read_bytes()
    with pytest.raises(ServiceValidationError, match="no readings"):
        await call(rig, EXPORT, node, filename="a", end=iso(NOON - 9 * DAY))
    assert (list(good.parent.iterdir()), good.read_bytes()) == ([good], content)
    (good.parent / "b.xml").mkdir()
    with pytest.raises(HomeAssistantError, match="could not be written"):
        await call(rig, EXPORT, node, filename="b")
