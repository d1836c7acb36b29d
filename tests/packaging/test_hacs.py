"""The rules of the HACS validator, which itself runs only on GitHub."""

import json
import subprocess
import sys
import tomllib
from zipfile import ZipFile

from awesomeversion import AwesomeVersion
from homeassistant.const import __version__ as running_version
from PIL import Image
import pytest

from scripts.release import PACKAGE, ROOT, build

INTEGRATION = ROOT / PACKAGE
HACS = json.loads((ROOT / "hacs.json").read_text())
MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_hacs_json_has_only_known_keys_and_a_minimum_that_we_test_on():
    assert HACS.keys() <= {
        *("name", "homeassistant", "hacs", "zip_release", "filename", "country"),
        *("content_in_root", "hide_default_branch", "persistent_directory"),
        "render_readme",
    }
    assert HACS["name"] == MANIFEST["name"]
    minimum, running = map(AwesomeVersion, (HACS["homeassistant"], running_version))
    assert minimum <= running
    assert f"homeassistant>={minimum}" in PROJECT["project"]["dependencies"]


def test_the_repository_holds_one_integration_with_what_hacs_shows():
    folders = {p.name for p in INTEGRATION.parent.iterdir()} - {"__pycache__"}
    assert folders == {MANIFEST["domain"]}
    assert MANIFEST["version"] == PROJECT["project"]["version"]
    assert MANIFEST["issue_tracker"] == PROJECT["project"]["urls"]["Issues"]
    assert MANIFEST["documentation"].startswith(PROJECT["project"]["urls"]["Homepage"])
    assert isinstance(MANIFEST["codeowners"], list)
    assert "Apache License" in (ROOT / "LICENSE").read_text()


@pytest.mark.parametrize(("name", "size"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_brand_icons_are_square_transparent_and_trimmed(name, size):
    with Image.open(INTEGRATION / "brand" / name) as icon:
        assert (icon.format, icon.size) == ("PNG", (size, size))
        assert icon.getpixel((0, 0))[3] == 0
        assert icon.getbbox() == (0, 0, size, size)


def test_the_zip_and_the_wheel_hold_the_whole_integration_and_nothing_else(tmp_path):
    wheel, archive = build(tmp_path)
    source = {
        str(path.relative_to(INTEGRATION))
        for path in INTEGRATION.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert archive.name == HACS["filename"]
    with ZipFile(archive) as zipped:
        assert set(zipped.namelist()) == source | {"LICENSE"}
    with ZipFile(wheel) as zipped:
        installed = {name for name in zipped.namelist() if ".dist-info/" not in name}
    assert installed == {PACKAGE + name for name in source}


def test_a_release_is_refused_under_another_version(tmp_path):
    command = [sys.executable, "-m", "scripts.release", "--output", tmp_path]
    result = subprocess.run(
        [*command, "--tag", "v99.0.0"], cwd=ROOT, capture_output=True, text=True
    )
    assert result.returncode == 1
    assert f"manifest.json says {MANIFEST['version']}" in result.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("group", ["demo", "dev"])
def test_requirements_hold_the_projects_pins_and_no_address(group):
    text = (ROOT / "requirements" / f"{group}.txt").read_text()
    locked = {line.split()[0] for line in text.splitlines() if line[0] != "#"}
    pins = PROJECT["dependency-groups"][group]
    assert {pin.lower() for pin in pins if isinstance(pin, str)} <= locked
    assert all("==" in requirement for requirement in locked)
    assert "://" not in text
