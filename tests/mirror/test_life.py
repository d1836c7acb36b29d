"""A mirror from request to removal, through real ZHA."""

from decimal import Decimal
import time

import pytest

from tests.harness.commands import unix
from tests.mirror.estate import (
    Sleeper,
    gas,
    list_mirrors,
    sent_in_its_sleep,
)
from tests.user import errors_logged, number


@pytest.mark.parametrize(
    ("radio", "profile", "endpoint"),
    [("ziggurat", 0x0104, 160), ("ziggurat", 0x0109, 160), ("deconz", 0x0109, 1)],
)
async def test_a_sleeping_meter_is_just_a_meter(rig, profile, endpoint, caplog):
    home = await Sleeper.start(rig, gas(1_234_567, profile=profile))
    assert home.client.endpoint == endpoint
    assert number(rig, home.node, 0x0000) == Decimal("1234.567")
    assert rig.state(home.node, 0x0000).attributes["device_class"] == "gas"

    home.metering[0x0000] = 1_234_900
    await rig.advance(1830)
    assert number(rig, home.node, 0x0000) == Decimal("1234.9")
    (listed,) = await list_mirrors(rig)
    assert listed == {
        "device_id": rig.device_id(home.node),
        "ieee": home.node.ieee,
        "endpoint": 1,
        "mirror_endpoint": endpoint,
        "scheme": "scheme_b",
        "last_report": rig.state(home.node, "last_report").state,
        "pending": [],
    }
    assert 0 <= time.time() - unix(listed["last_report"]) < 1800

    request = await home.queue("take_snapshot")
    await rig.restart()
    assert home.pending() == ["take_snapshot"]
    assert number(rig, home.node, 0x0000) == Decimal("1234.9")
    await home.wake()
    (snapshot,) = home.results()[request]["response"]["snapshots"]
    assert (snapshot["total"], snapshot["unit"]) == (1234.9, "m³")
    assert home.pending() == []
    assert not sent_in_its_sleep(rig)
    encrypted = {frame.encrypted for frame in rig.log.where(cluster=0x0702)}
    assert encrypted == {profile == 0x0109}
    assert not errors_logged(caplog)
