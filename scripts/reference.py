"""The page that lists every action, trigger, condition, event and blueprint."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from homeassistant.util.yaml import load_yaml_dict

from custom_components.se_metering.meter.meter import EventType

ROOT = Path(__file__).parent.parent
INTEGRATION = ROOT / "custom_components" / "se_metering"

type Tree = dict[str, Any]


def _entries(title: str, texts: Tree, schemas: Tree) -> Iterator[str]:
    yield f"\n## {title}\n\n| Name | Does | Fields |\n|---|---|---|"
    for key, text in sorted(texts.items()):
        fields = (schemas[key] or {}).get("fields", {})
        listed = ", ".join(
            f"**`{name}`**"
            if field.get("required") and "default" not in field
            else f"`{name}`"
            for name, field in fields.items()
        )
        yield f"| {text['name']}, `{key}` | {text['description']} | {listed} |"


def _events() -> Iterator[str]:
    facts: Tree = load_yaml_dict(ROOT / "metadata" / "events.yaml")["events"]
    yield f"\n## Events\n\n{facts['about']}\n"
    yield "| Event type | Attributes | When |\n|---|---|---|"
    for kind in EventType:
        attributes, when = facts[kind.value]
        yield f"| `{kind}` | {attributes} | {when} |"
    yield f"\n{facts['others']}"


def _blueprints() -> Iterator[str]:
    yield "\n## Blueprints\n\n| Name | Does | Inputs |\n|---|---|---|"
    for path in sorted((INTEGRATION / "blueprints").glob("*.yaml")):
        about: Tree = load_yaml_dict(path)["blueprint"]
        inputs = ", ".join(f"`{each}`" for each in about["input"])
        description = " ".join(about["description"].split())
        yield f"| {about['name']}, `{path.stem}` | {description} | {inputs} |"


def automation_reference(merged: Tree) -> str:
    texts = merged["translations"]
    lines = [
        "# Actions, triggers, events and blueprints\n",
        "This page is generated. In YAML, each name starts with `se_metering.`, and a",
        "field in bold is required. The editor describes every field.",
        "[Actions in detail](actions.md) has defaults and responses, and",
        "[Automations](automations.md) has worked examples.",
        *_entries("Actions", texts["services"], merged["services"]),
    ]
    for kind in ("triggers", "conditions"):
        schemas = load_yaml_dict(INTEGRATION / f"{kind}.yaml")
        lines += _entries(kind.capitalize(), texts[kind], schemas)
    return "\n".join((*lines, *_events(), *_blueprints())) + "\n"
