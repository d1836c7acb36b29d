"""Repairs for a trigger, a condition or a blueprint that can never do its job."""

from collections.abc import Iterable
from hashlib import sha256
from typing import NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN
from ...util.text import as_markdown_text

_REPORTERS: HassKey[dict[str, set[object]]] = HassKey(f"{DOMAIN}_automation_problems")


class Problem(NamedTuple):
    kind: str
    """The key of its text."""
    subject: str
    """The id of the device or the entity."""
    name: str

    @property
    def issue_id(self) -> str:
        return f"{self.kind}_{sha256(self.subject.encode()).hexdigest()[:12]}"


@callback
def report(hass: HomeAssistant, reporter: object, problems: Iterable[Problem]) -> None:
    """Replace this reporter's problems. An issue lasts while anybody reports it."""
    reporters = hass.data.setdefault(_REPORTERS, {})
    current = {each.issue_id: each for each in problems}
    for issue_id in reporters.keys() - current.keys():
        reporters[issue_id].discard(reporter)
        if not reporters[issue_id]:
            del reporters[issue_id]
            ir.async_delete_issue(hass, DOMAIN, issue_id)
    for issue_id, problem in current.items():
        reporters.setdefault(issue_id, set()).add(reporter)
        ir.async_create_issue(
            hass,
            DOMAIN,
            issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.WARNING,
            translation_key=problem.kind,
            translation_placeholders={"name": as_markdown_text(problem.name)},
        )
