"""No name that release 0.1.0 showed to users is gone. New ones need no entry."""

import pytest
import yaml

from . import names

RELEASED = {
    group: set(words.split())
    for group, words in yaml.safe_load(names.SNAPSHOT.read_text()).items()
}


@pytest.mark.usefixtures("recorder_mock")
async def test_what_automations_and_scripts_use_is_still_there(rig):
    found = await names.in_home_assistant(rig) | names.of_scripts()
    gone = [
        f"{group}: {name}"
        for group, released in RELEASED.items()
        for name in sorted(released - found.get(group, set()))
    ]
    assert not gone, "\n".join(gone)
