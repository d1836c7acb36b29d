"""Turn the English texts into other languages, from metadata/languages/."""

from pathlib import Path
import re
from typing import Any

import yaml

LANGUAGES = ("de", "fr", "nl")
FOLDER = Path(__file__).parent.parent / "metadata" / "languages"
_TRANSLATED = ("config", "config_subentries", "options", "issues", "entity", "services")
# The standard's own long lists stay English, rather than by halves.
_JARGON = ("alarm", "snapshot_cause")
# A text, a number at its end, and what every language keeps as it is.
_PARTS = re.compile(r"(.*?)(?: (\d+))?( \(BCD\)|\{meter\})?", re.DOTALL)


def phrase_book() -> list[dict[str, str]]:
    return [
        row
        for path in sorted(FOLDER.glob("*.yaml"))
        for row in yaml.safe_load(path.read_text(encoding="utf-8"))
    ]


def _phrase(text: str, phrases: dict[str, str]) -> str | None:
    if text in phrases or not (parts := _PARTS.fullmatch(text)):
        return phrases.get(text)
    stem, number, kept = parts.groups("")
    found = phrases.get(f"{stem} #" if number else stem)
    return found and found.replace("#", number) + kept


def translate(tree: dict[str, Any], phrases: dict[str, str]) -> dict[str, Any]:
    """Leave out what has no translation: Home Assistant then shows the English."""
    translated = {
        key: translate(value, phrases)
        if isinstance(value, dict)
        else _phrase(value, phrases)
        for key, value in tree.items()
    }
    return {key: value for key, value in translated.items() if value}


def translations(english: dict[str, Any]) -> dict[str, dict[str, Any]]:
    rows = phrase_book()
    wanted = {key: english[key] for key in _TRANSLATED}
    wanted["selector"] = {
        key: texts for key, texts in english["selector"].items() if key not in _JARGON
    }
    return {
        language: translate(wanted, {row["en"]: row[language] for row in rows})
        for language in LANGUAGES
    }
