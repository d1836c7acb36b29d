"""No name that release 0.1.0 made public is gone. New ones need no entry."""

from functools import reduce
from importlib import import_module

import pytest
import yaml

from . import names

RELEASED = {
    group: set(words.split())
    for group, words in yaml.safe_load(names.SNAPSHOT.read_text()).items()
}
PYTHON = {
    group.removeprefix("python "): each
    for group, each in RELEASED.items()
    if group.startswith("python ")
}


def imports(module, name):
    """Members count too, such as `Meter.receive`."""
    try:
        reduce(getattr, name.split("."), import_module(module))
    except ImportError, AttributeError:
        return False
    return True


def test_python_names_still_import():
    gone = [
        f"{module}.{name}"
        for module, released in PYTHON.items()
        for name in sorted(released)
        if not imports(module, name)
    ]
    assert not gone, "\n".join(gone)


@pytest.mark.usefixtures("recorder_mock")
async def test_what_automations_and_scripts_use_is_still_there(rig):
    found = await names.in_home_assistant(rig) | names.of_scripts()
    gone = [
        f"{group}: {name}"
        for group, released in RELEASED.items()
        if not group.startswith("python ")
        for name in sorted(released - found.get(group, set()))
    ]
    assert not gone, "\n".join(gone)
