"""German, French and Dutch cover flows, actions, repairs and default entities."""

import json
import re

from homeassistant.helpers import entity_registry as er
import pytest

from custom_components.se_metering.features.attributes.feature import BITS
from custom_components.se_metering.meter.defaults import ON_WHEN, is_scanned
from custom_components.se_metering.protocol.enums import STATUS_BITS, Commodity
from scripts.generate import INTEGRATION, SHOWN, bit_names, translation_key
from scripts.languages import LANGUAGES, phrase_book
from simulator.metering import meter
from tests.user import adopt

CHOICES = ("selector.commodity", "selector.settings_hint")


def flat(tree, path=""):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from flat(value, f"{path}{key}.")
        else:
            yield f"{path}{key}", value


def texts(language):
    path = INTEGRATION / "translations" / f"{language}.json"
    return dict(flat(json.loads(path.read_bytes())))


def off_by_default():
    sensors = {True: set(), False: set()}
    for each in SHOWN:
        on = (each.id in ON_WHEN and each.id not in BITS) or is_scanned(each)
        sensors[on] |= {translation_key(each, kind) for kind in Commodity}
    status = {name for bits in STATUS_BITS.values() for name in bits.values()}
    return sensors[False] - sensors[True] | set(bit_names()) - status


@pytest.mark.parametrize("language", LANGUAGES)
def test_flows_and_default_entities_are_translated(language):
    translated, left_out = texts(language), off_by_default()
    missing = {
        text
        for key, text in texts("en").items()
        if key not in translated
        and (
            key.startswith(("config", "options", "services", "issues", *CHOICES))
            or (key.startswith("entity.") and key.split(".")[2] not in left_out)
        )
    }
    assert missing == set()


@pytest.mark.parametrize("language", LANGUAGES)
def test_placeholders_are_those_of_the_english(language):
    english = texts("en")
    for key, text in texts(language).items():
        found, wanted = (re.findall(r"\{\w+\}", each) for each in (text, english[key]))
        assert set(found) == set(wanted), key


def test_no_phrase_is_left_over():
    used = "\0".join(texts("en").values())
    phrases = [row["en"].replace("#", "1") for row in phrase_book()]
    assert [each for each in phrases if each not in used] == []


async def test_a_german_home_has_german_names(rig):
    rig.hass.config.language = "de"
    node = await adopt(rig, meter({0x0102: 5}))
    entry = er.async_get(rig.hass).async_get(rig.entity_id(node, 0x0102))
    assert entry.original_name == "Bezug Tarif 2"
