"""The rules of hassfest, which is not in any package and runs only on GitHub."""

import ast
import json
import re
from string import Formatter

from awesomeversion import AwesomeVersion, AwesomeVersionStrategy
from homeassistant.const import Platform
from homeassistant.helpers import config_validation as cv, selector
import pytest
import yaml

from scripts.release import PACKAGE, ROOT

INTEGRATION = ROOT / PACKAGE
MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())
ICONS = json.loads((INTEGRATION / "icons.json").read_text())
LANGUAGES = {
    path.stem: json.loads(path.read_text())
    for path in (INTEGRATION / "translations").glob("*.json")
}
ENGLISH = LANGUAGES["en"]
KEY = re.compile(r"[a-z0-9]+([_-][a-z0-9]+)*")
# Every integration may import these without declaring them.
UNDECLARED = {*Platform, "automation", "frontend", "homeassistant", "websocket_api"}
UNDECLARED |= {"device_automation", "persistent_notification", "script"}


def leaves(tree, path=()):
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from leaves(value, (*path, key))
        else:
            yield (*path, key), value


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def imported_components(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            for alias in node.names:
                match (prefix + alias.name).split("."):
                    case ["homeassistant", "components", component, *_]:
                        yield component


def test_manifest_is_complete_and_in_order():
    domain, name, *others = MANIFEST
    assert (domain, name, others) == ("domain", "name", sorted(others))
    assert MANIFEST["domain"] == INTEGRATION.name
    assert MANIFEST["iot_class"] in {"local_push", "local_polling"}
    assert MANIFEST["integration_type"] in {"hub", "device", "service"}
    assert MANIFEST["config_flow"] == (INTEGRATION / "config_flow.py").exists()
    assert MANIFEST["documentation"].startswith("https://")
    assert all(owner.startswith("@") for owner in MANIFEST["codeowners"])
    assert AwesomeVersion(MANIFEST["version"]).strategy is AwesomeVersionStrategy.SEMVER


def test_every_imported_integration_is_declared_once():
    before, after = (
        set(MANIFEST.get(key, [])) for key in ("dependencies", "after_dependencies")
    )
    platforms = {path.stem for path in INTEGRATION.iterdir()}
    imported = {
        component
        for path in INTEGRATION.rglob("*.py")
        for component in imported_components(path.read_text())
    }
    assert "zha" in imported
    assert imported - before - after - platforms - UNDECLARED == set()
    assert not before & after


def test_an_integration_with_async_setup_has_a_config_schema():
    source = (INTEGRATION / "__init__.py").read_text()
    assert ("async def async_setup(" in source) == ("\nCONFIG_SCHEMA = " in source)


@pytest.mark.parametrize("language", sorted(LANGUAGES))
def test_translations_are_plain_text_with_the_english_placeholders(language):
    english = dict(leaves(ENGLISH))
    for path, text in leaves(LANGUAGES[language]):
        assert all(map(KEY.fullmatch, path)), path
        assert cv.string_with_no_html(text) == text.strip(), path
        assert not re.search(r"'{\w+}'|\[%key|://|www\.", text), path
        assert all(map(str.isidentifier, placeholders(text))), path
        assert placeholders(text) == placeholders(english[path]), path


def test_flows_and_repairs_have_the_texts_they_need():
    subentries = ENGLISH["config_subentries"].values()
    flows = [ENGLISH["config"], *subentries]
    for subentry in subentries:
        assert subentry["entry_type"]
        assert subentry["initiate_flow"]["user"]
    for key, issue in ENGLISH["issues"].items():
        assert issue.keys() in ({"title", "description"}, {"title", "fix_flow"}), key
        flows += [issue["fix_flow"]] if "fix_flow" in issue else []
    for flow in flows:
        for key, step in flow["step"].items():
            assert set(step.get("data_description", ())) <= set(step.get("data", ())), (
                key
            )
    assert all(error.keys() == {"message"} for error in ENGLISH["exceptions"].values())


def test_icons_are_material_icons_that_differ_from_their_default():
    icons = dict(leaves(ICONS))
    assert icons
    for path, icon in icons.items():
        assert re.fullmatch(r"mdi:[a-z0-9-]+", icon), path
        if path[-2] == "state":
            assert icon != icons.get((*path[:-2], "default")), path


@pytest.mark.parametrize("kind", ["services", "triggers", "conditions"])
def test_everything_offered_to_automations_has_texts_icon_and_selectors(kind):
    described = yaml.safe_load((INTEGRATION / f"{kind}.yaml").read_text())
    described = {key: value or {} for key, value in described.items() if key[0] != "."}
    assert described.keys() == ENGLISH[kind].keys() == ICONS[kind].keys()
    for key, description in described.items():
        texts = ENGLISH[kind][key]
        assert {"name", "description"} <= texts.keys(), key
        assert "device" not in (description.get("target") or {}), key
        fields = {}
        for name, field in description.get("fields", {}).items():
            fields |= field.get("fields", {name: field})
        assert fields.keys() == texts.get("fields", {}).keys(), key
        for name, field in fields.items():
            assert texts["fields"][name]["name"], (key, name)
            (config,) = selector.validate_selector(field["selector"]).values()
            if "translation_key" in config:
                assert config["translation_key"] in ENGLISH["selector"], (key, name)
