"""The number of a tier that a meter, or the user, gives as text."""

from collections.abc import Iterable, Mapping
import re
from typing import Any

from ...protocol.attributes import TIER_COUNT

# The French customer interface, in its historic and its standard wording. A label's
# number is that of the register which counts during it.
_FRENCH = (
    ("TH", "BASE", "HC", "HEURE CREUSE", "HN", "HEURE NORMALE", "HCJB", "HC BLEU"),
    ("HP", "HEURE PLEINE", "PM", "HEURE POINTE", "HPJB", "HP BLEU"),
    ("HCJW", "HC BLANC"),
    ("HPJW", "HP BLANC"),
    ("HCJR", "HC ROUGE"),
    ("HPJR", "HP ROUGE"),
)
_NUMBERS = {
    label: number for number, labels in enumerate(_FRENCH, 1) for label in labels
}
_NUMBERED = re.compile(r"(?:T|TIER|TARIFF?|RATE)? ?0*([1-9][0-9]?)")


def plain_label(text: str) -> str:
    """Without the case, and the dots and spaces that pad it: "hc.." is "HC"."""
    return " ".join(re.findall(r"[^\W_]+", text.upper()))


def tier_of_label(text: str) -> int | None:
    label = plain_label(text)
    if (match := _NUMBERED.fullmatch(label)) and int(match[1]) <= TIER_COUNT:
        return int(match[1])
    return _NUMBERS.get(label)


def user_names(settings: Mapping[str, Any]) -> dict[str, int]:
    """The tiers that the user has named, by their plain name."""
    return {
        plain_label(name): tier
        for tier in range(1, TIER_COUNT + 1)
        if (name := settings.get(f"tier_{tier}_name"))
    }


def tier_named(wanted: int | str, settings: Mapping[str, Any]) -> int | None:
    if isinstance(wanted, int):
        return wanted
    return user_names(settings).get(plain_label(wanted)) or tier_of_label(wanted)


def is_among(
    tier: int | None,
    label: str | None,
    wanted: Iterable[int | str],
    settings: Mapping[str, Any],
) -> bool:
    """Whether a tier is one of these numbers, names of the user's or meter's texts."""
    return any(
        (tier is not None and tier == tier_named(each, settings))
        or (label is not None and plain_label(str(each)) == plain_label(label))
        for each in wanted
    )
