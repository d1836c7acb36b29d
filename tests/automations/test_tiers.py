"""The tier from a text, or from the register that moves."""

import pytest
from zigpy.zcl.foundation import DataTypeId

from custom_components.se_metering.features.tier import tier_of_label
from simulator.metering import meter
from tests.automations.user import automate, on, problems, restart
from tests.user import adopt, change_settings, number

TIER, ONE, TWO = 0x0020, 0x0100, 0x0102


@pytest.mark.parametrize(
    ("label", "tier"),
    [("HC..", 1), ("HP..", 2), (" HEURE  PLEINE ", 2), ("HPJR", 6), ("T02", 2)]
    + [(each, None) for each in ("", "T49", "HCE")],
)
def test_labels(label, tier):
    assert tier_of_label(label) == tier


async def count(rig, node, *registers):
    await rig.advance(60)
    node.metering.push({each: node.metering[each] + 10 for each in registers})


async def test_a_text(rig):
    node = meter({ONE: 5000, TWO: 7000})
    node.metering.define(TIER, DataTypeId.string, "HP..")
    await adopt(rig, node)
    await change_settings(rig, node, tier_1_name="Nuit")
    fired = await automate(
        rig,
        number=on(rig, node, "tier_changed", ("tier_is", {"tier": "hc"}), tier="1"),
        text=on(rig, node, "tier_changed", ("tier_is", {"tier": "nuit"}), tier="HC"),
        name=on(rig, node, "tier_changed", ("tier_is", {"tier": 1}), tier="Nuit"),
        odd=on(rig, node, "tier_changed", ("tier_is", {"tier": "Été"}), tier="été"),
        second=on(rig, node, "tier_changed", tier=2),
    )
    node.metering.push({TIER: "HC.."})
    assert await fired() == ["name", "number", "text"]
    assert number(rig, node, "tier") == 1

    # A text that we do not know gets the number of the register that moves during it.
    node.metering.push({TIER: "ÉTÉ"})
    assert await fired() == ["odd"]
    await count(rig, node, ONE)
    await count(rig, node, TWO)
    await count(rig, node, TWO)
    node.metering.push({TIER: "HC.."})
    assert await fired() == ["name", "number", "text"]
    node.metering.push({TIER: "ÉTÉ"})
    assert await fired() == ["odd", "second"]
    assert problems(rig) == []


async def test_the_register_that_moves(rig):
    node = await adopt(rig, meter({ONE: 5000, TWO: 7000}))
    fired = await automate(
        rig,
        one=on(rig, node, "tier_changed", tier=1),
        two=on(rig, node, "tier_changed", ("tier_is", {"tier": 2}), previous=1),
    )
    assert number(rig, node, "tier") is None
    for registers, names, tier in (
        ([ONE], [], 1),
        ([TWO], ["two"], 2),
        # The last of what was used before the change.
        ([ONE], [], 2),
        ([ONE, TWO], ["one"], 1),
    ):
        await count(rig, node, *registers)
        assert (await fired(), number(rig, node, "tier")) == (names, tier)

    await restart(rig, 2 * 3600)
    assert (await fired(60), number(rig, node, "tier")) == ([], None)
    await count(rig, node, TWO)
    assert await fired() == ["two"]
