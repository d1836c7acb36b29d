"""The manual's links, and the self-assessment's rules."""

from pathlib import Path
import re

import homeassistant.components
import pytest
import yaml

from scripts.generate import INTEGRATION, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for link in re.findall(r"\]\((?!https?:)(.*?)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [
        each.name for each in PAGES[1:] if f"(docs/{each.name})" not in readme
    ] == []


def test_the_quality_scale_judges_the_rules_that_core_does():
    core = Path(homeassistant.components.__file__).parent / "peblar"
    ours, theirs = (
        yaml.safe_load((each / "quality_scale.yaml").read_bytes())["rules"]
        for each in (INTEGRATION, core)
    )
    assert len(ours) == 54
    assert ours.keys() == theirs.keys()
    for verdict in ours.values():
        assert verdict == "done" or verdict.keys() == {"status", "comment"}


def test_the_architecture_names_every_folder():
    root = Path(__file__).parent.parent
    page = (root / "docs" / "architecture.md").read_text()
    files = (root / "custom_components" / "se_metering").rglob("*.*")
    folders = {each.parent.name for each in files} - {"__pycache__", "se_metering"}
    assert [each for each in sorted(folders) if f" {each}/" not in page] == []
