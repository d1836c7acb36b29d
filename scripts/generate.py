"""Write the texts in each language, icons, action fields and the entity reference.

Run `python -m scripts.generate` after a change to metadata/ or the attribute table.
"""

from collections.abc import Iterator
from itertools import groupby
import json
from pathlib import Path
import re
from typing import Any

import yaml

from custom_components.se_metering.features.attributes.descriptions import (
    translation_key,
)
from custom_components.se_metering.features.attributes.feature import BITS
from custom_components.se_metering.meter.defaults import ON_WHEN, is_scanned
from custom_components.se_metering.meter.readings import RESERVED
from custom_components.se_metering.meter.scaling import RULES
from custom_components.se_metering.meter.state import Seen
from custom_components.se_metering.protocol.attribute import (
    Attribute,
    AttributeSet,
    Quantity,
)
from custom_components.se_metering.protocol.attributes import ATTRIBUTES, TIER_COUNT
from custom_components.se_metering.protocol.enums import OPTIONS, Commodity
from scripts.languages import translations
from scripts.reference import automation_reference

ROOT = Path(__file__).parent.parent
INTEGRATION = ROOT / "custom_components" / "se_metering"
SHOWN = [
    each
    for each in ATTRIBUTES.values()
    if each.set is not AttributeSet.GLOBAL
    and (each.quantity in RULES or not each.maker)
]
OWN_ICON = (
    Quantity.ENUM,
    Quantity.BITMAP,
    Quantity.TEXT,
    Quantity.FACTOR,
    Quantity.COUNT,
    Quantity.PRESSURE,
    Quantity.TIME_OF_DAY,
)

type Tree = dict[str, Any]


def merge(into: Tree, other: Tree, path: str = "") -> Tree:
    for key, value in other.items():
        if isinstance(value, dict):
            merge(into.setdefault(key, {}), value, f"{path}.{key}")
        elif into.setdefault(key, value) != value:
            raise ValueError(f"{path}.{key} is defined twice")
    return into


def expand(names: dict[str, str]) -> dict[str, str]:
    result = {}
    for key, name in names.items():
        for index, flow in enumerate(("delivered", "received"), 1):
            result[key.replace("<flow>", flow)] = re.sub(
                r"<(.*?)\|(.*?)>", rf"\{index}", name
            )
    for attribute in SHOWN:
        if attribute.set is AttributeSet.ALTERNATIVE_HISTORICAL:
            twin = attribute.family.replace("alternative_", "")
            name = "Demand" if twin == "instantaneous_demand" else result[twin]
            result[attribute.family] = f"{name} (alternative unit)"
    return result


def word(name: str, words: dict[str, str]) -> str:
    if name.endswith("_bcd"):
        return f"{word(name.removesuffix('_bcd'), words)} (BCD)"
    if name.startswith("mirrored_"):
        return f"{word(name.removeprefix('mirrored_'), words)} (mirrored)"
    return words.get(name) or name.replace("_", " ").capitalize()


def bit_names() -> Iterator[str]:
    for variants in BITS.values():
        for bits in variants.values():
            yield from bits.values()


def attribute_texts(names: dict[str, str], words: dict[str, str]) -> Tree:
    sensors: Tree = {}
    for attribute in SHOWN:
        for key in (translation_key(attribute, commodity) for commodity in Commodity):
            sensors[key] = {"name": names[key] + "{meter}"}
            if attribute.quantity is Quantity.ENUM:
                options = (*OPTIONS[str(attribute.meaning)].values(), RESERVED)
                sensors[key]["state"] = {
                    option: word(option, words) for option in options
                }
            if attribute.quantity in RULES:
                extra = (
                    ("formatted", "offset") if attribute.lifetime else ("formatted",)
                )
                labels = {
                    "formatted": "On the meter's display",
                    "offset": "Offset from the meter",
                }
                sensors[key]["state_attributes"] = {
                    each: {"name": labels[each]} for each in extra
                }
    bits = {name: {"name": word(name, words) + "{meter}"} for name in bit_names()}
    units = {name: word(name, words) for name in OPTIONS["UnitOfMeasure"].values()}
    return {
        "entity": {"sensor": sensors, "binary_sensor": bits},
        "selector": {"unit": {"options": units}},
    }


def attribute_icons(by_word: dict[str, str]) -> Tree:
    def icon(family: str) -> str:
        parts = family.split("_")
        return next(
            (icon for part, icon in by_word.items() if part in parts), "mdi:counter"
        )

    sensors = {
        each.family: {"default": icon(each.family)}
        for each in SHOWN
        if each.quantity in OWN_ICON
    }
    return {"entity": {"sensor": sensors}}


def reference_row(family: list[Attribute], names: dict[str, str]) -> str:
    first, last = family[0], family[-1]
    span = f"`{first.wire_id:#06x}`" + (
        f" to `{last.wire_id:#06x}` ({len(family)})" if len(family) > 1 else ""
    )
    needed = Seen.IN_USE if is_scanned(first) else ON_WHEN.get(first.id)
    default = (
        ""
        if needed is None or first.id in BITS
        else "once in use"
        if needed is Seen.IN_USE
        else "yes"
    )
    name = re.sub(r"\{\w+\}", "N", names[first.family])
    kind = "guarded total" if first.lifetime else first.quantity.replace("_", " ")
    pace = {60: "1 min", 300: "5 min", 900: "15 min", 3600: "1 h", 86400: "daily"}[
        first.pace
    ]
    return f"| {span} | {name} | `{first.key}` | {kind} | {default} | {pace} |"


def reference(names: dict[str, str]) -> str:
    lines = [(ROOT / "metadata" / "entities.md").read_text(encoding="utf-8")]
    lines += ["## Status bits", "", "| Attribute | Meters | Bits |", "|---|---|---|"]
    for attribute_id, variants in BITS.items():
        common = variants[Commodity.OTHER]
        for commodity, bits in sorted(
            variants.items(), key=lambda pair: pair[0] is not Commodity.OTHER
        ):
            own = (
                bits
                if commodity is Commodity.OTHER
                else {n: v for n, v in bits.items() if n not in common}
            )
            if own:
                which = "all" if commodity is Commodity.OTHER else commodity
                listed = ", ".join(f"`{name}`" for name in own.values())
                lines.append(f"| `{attribute_id:#06x}` | {which} | {listed} |")
    for attribute_set, members in groupby(SHOWN, lambda each: each.set):
        families: dict[str, list[Attribute]] = {}
        for attribute in members:
            families.setdefault(attribute.family, []).append(attribute)
        title = (
            attribute_set.name.replace("TOU", "time of use")
            .replace("MAKERS", "makers' own")
            .replace("_", " ")
            .capitalize()
        )
        lines += [
            "",
            f"## {title}",
            "",
            "| Id | Sensor | Name in actions | Kind | On by default | Polled |",
            "|---|---|---|---|---|---|",
        ]
        lines += [reference_row(family, names) for family in families.values()]
    return "\n".join(lines) + "\n"


def settings_texts(settings: dict[str, dict[str, list[str]]]) -> Tree:
    """From the shorthand `{section: {key: [name, description]}}`.

    `<n>` in a key and its name stands for the number of each tier.
    """
    settings = {
        section: {
            key.replace("<n>", n): [name.replace("<n>", n), text]
            for key, (name, text) in fields.items()
            for n in map(str, range(1, TIER_COUNT + 1 if "<n>" in key else 2))
        }
        for section, fields in settings.items()
    }
    sections = {
        section: {
            "data": {key: name for key, (name, _) in fields.items()},
            "data_description": {key: text for key, (_, text) in fields.items()},
        }
        for section, fields in settings.items()
    }
    step = {"reconfigure": {"sections": sections}}
    return {"config_subentries": {"meter": {"step": step}}}


def generated_files() -> dict[Path, str]:
    sources = [
        yaml.safe_load(path.read_text(encoding="utf-8"))
        for path in sorted((ROOT / "metadata").glob("*.yaml"))
    ]
    attributes = next(source for source in sources if "names" in source)
    names, words = expand(attributes["names"]), attributes["words"]
    merged: Tree = {
        "translations": attribute_texts(names, words),
        "icons": attribute_icons(attributes["icon_by_word"]),
        "services": {},
    }
    for source in sources:
        merge(merged, {key: source[key] for key in merged if key in source})
        merge(merged["translations"], settings_texts(source.get("settings", {})))

    def as_json(tree: Tree) -> str:
        return json.dumps(tree, indent=2, ensure_ascii=False, sort_keys=True) + "\n"

    # Through JSON, so that shared parts are written out and not as YAML aliases.
    services = yaml.safe_dump(
        json.loads(json.dumps(merged["services"])), allow_unicode=True, sort_keys=False
    )
    texts = {"en": merged["translations"]} | translations(merged["translations"])
    return {
        **{
            INTEGRATION / "translations" / f"{language}.json": as_json(tree)
            for language, tree in texts.items()
        },
        INTEGRATION / "icons.json": as_json(merged["icons"]),
        INTEGRATION / "services.yaml": f"# Generated from metadata/.\n{services}",
        ROOT / "docs" / "entities.md": reference(names),
        ROOT / "docs" / "reference.md": automation_reference(merged),
    }


if __name__ == "__main__":
    for target, text in generated_files().items():
        target.parent.mkdir(exist_ok=True)
        target.write_text(text, encoding="utf-8")
