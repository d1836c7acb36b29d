"""The manual's links, pictures and examples, and the self-assessment's rules."""

from pathlib import Path
import re

import homeassistant.components
import pytest
import yaml

from scripts.generate import INTEGRATION, ROOT
from tests.harness.manual import FENCED, PAGES, example, examples

ACTIONS = "actions/test_manual.py::test_examples"
WHOLE_HOME = "integration/test_whole_home.py::test_the_manuals_examples"
# For each page, words that pick one example, and the test that reads and runs it.
RUN_BY = {
    "README.md": {"scripts/demo": "e2e/test_examples.py::test_readme"},
    "actions.md": {"get_profile": ACTIONS, "change_supply": ACTIONS},
    "architecture.md": {
        "brand/": "test_manual.py::test_the_architecture_names_every_folder",
        "subscribe_meter": "test_examples.py::test_frontend",
    },
    "automations.md": {"tier_is": ACTIONS},
    "bill.md": {"set_tariff": "tariffs/test_dates.py::test_the_manuals_script"},
    "card.md": {"custom:": "e2e/test_examples.py::test_card"},
    "contributing.md": {"async def": "test_examples.py::test_simulator"},
    "devices.md": {
        "triggers:": "integration/test_makers.py::test_one_notification_a_red_day"
    },
    "gateways.md": {"--gateway": "e2e/test_examples.py::test_gateways"},
    "history.md": {"export_green_button": "test_examples.py::test_history"},
    "limit.md": {
        "demand_near_limit": ACTIONS,
        "limit_load": "loads/test_house.py::test_the_manuals_example",
    },
    "mirrors.md": {"take_snapshot": "test_examples.py::test_mirrors"},
    "protect.md": {"take_over_history": WHOLE_HOME, "continue_history": WHOLE_HOME},
    "readings.md": {"set_reading": WHOLE_HOME},
    "smart-energy.md": {
        "confirm_message": "test_examples.py::test_smart_energy",
        "CA Public Key": "test_examples.py::test_certificate_file",
        "additional_endpoints": "test_examples.py::test_sticks",
    },
    "spikes.md": {"fix_statistics": "past/test_actions.py::test_the_manuals_script"},
}


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = FENCED.sub("", page.read_text(encoding="utf-8"))
    for link in re.findall(r"\]\((?!https?:)(.*?)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("page", [each.name for each in PAGES])
def test_every_example_is_run_by_a_test(page):
    run_by = RUN_BY.get(page, {})
    covered = [example(page, words) for words in run_by]
    assert sorted(covered) == sorted(examples(page)), "Test it, and add it to RUN_BY"
    for test in run_by.values():
        path, _, name = test.partition("::")
        source = (ROOT / "tests" / path).read_text(encoding="utf-8")
        assert f"def {name}(" in source, test
        stem = page.removesuffix(".md")
        assert page in source or f'"{stem}"' in source, f"{test} does not read it"


def test_every_picture_is_shown():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    pictures = (each.name for each in (ROOT / "docs" / "images").glob("*.png"))
    assert [each for each in pictures if f"images/{each})" not in text] == []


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
