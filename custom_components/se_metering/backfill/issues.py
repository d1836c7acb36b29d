"""What the user is told about the files of a meter's history."""

from pathlib import Path

from homeassistant.core import callback
from homeassistant.helpers import issue_registry as ir
from homeassistant.util import slugify

from ..const import DOMAIN
from ..hub import Hub
from ..meter.meter import Meter
from ..text import as_markdown_text
from ..totals.notices import issue_id

DAMAGED, UNUSABLE = "history_damaged", "history_unusable"


@callback
def report_damage(hub: Hub, meter: Meter, copy: Path) -> None:
    """Submitting the repair only dismisses it; the copy is the user's to delete."""
    # The meter's folder is named by its address, which diagnostics must not show.
    name = f"{copy.parent.name}/{copy.name}"
    ir.async_create_issue(
        hub.hass,
        DOMAIN,
        issue_id(f"{DAMAGED}_{slugify(name)}", meter.id, hub),
        is_fixable=True,
        is_persistent=True,
        severity=ir.IssueSeverity.WARNING,
        translation_key=DAMAGED,
        translation_placeholders={
            "meter": as_markdown_text(hub.title(meter)),
            "file": name,
        },
    )


@callback
def report_unusable(hub: Hub, meter: Meter, error: Exception) -> None:
    ir.async_create_issue(
        hub.hass,
        DOMAIN,
        issue_id(UNUSABLE, meter.id, hub),
        is_fixable=False,
        severity=ir.IssueSeverity.ERROR,
        translation_key=UNUSABLE,
        translation_placeholders={
            "meter": as_markdown_text(hub.title(meter)),
            "error": as_markdown_text(str(error)),
        },
    )
