"""The repairs for what only the user can give an EZSP stick."""

from collections.abc import Iterator

from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice

from ....const import DOMAIN
from ....util.text import as_markdown_text
from ..registry import zha_device
from .listed_endpoint import CONFIGURATION, is_listed
from .profile import EZSP, library_of

_MISSING_ENDPOINT = "stick_lacks_endpoint"
_LOST_KEY = "stick_lost_key"
_LARGER_KEY_TABLE = """\
zha:
  zigpy_config:
    ezsp_config:
      CONFIG_KEY_TABLE_SIZE: 12"""


def report_missing_endpoint(hass: HomeAssistant, device: ZigbeeDevice) -> None:
    """One repair serves all meters, and names the first."""
    if ir.async_get(hass).async_get_issue(DOMAIN, _MISSING_ENDPOINT) is None:
        _report(hass, _MISSING_ENDPOINT, _MISSING_ENDPOINT, device, CONFIGURATION)


def report_lost_key(hass: HomeAssistant, device: ZigbeeDevice) -> None:
    _report(hass, f"{_LOST_KEY}_{device.ieee}", _LOST_KEY, device, _LARGER_KEY_TABLE)


def clear_lost_key(hass: HomeAssistant, device: ZigbeeDevice) -> None:
    ir.async_delete_issue(hass, DOMAIN, f"{_LOST_KEY}_{device.ieee}")


def clear_settled(hass: HomeAssistant, app: ControllerApplication) -> None:
    """The endpoint is there now, or the meter or the stick has gone."""
    present = {str(each) for each in app.devices} if library_of(app) == EZSP else ()
    for issue in _ours(hass):
        if (issue.data or {}).get("ieee") not in present or (
            issue.issue_id == _MISSING_ENDPOINT and is_listed(app)
        ):
            ir.async_delete_issue(hass, DOMAIN, issue.issue_id)


def clear(hass: HomeAssistant, ieee: str | None = None) -> None:
    """Take back the repairs about one meter, or all."""
    for issue in _ours(hass):
        if ieee in (None, (issue.data or {}).get("ieee")):
            ir.async_delete_issue(hass, DOMAIN, issue.issue_id)


def _ours(hass: HomeAssistant) -> Iterator[ir.IssueEntry]:
    for (domain, issue_id), issue in list(ir.async_get(hass).issues.items()):
        if domain == DOMAIN and issue_id.startswith((_MISSING_ENDPOINT, _LOST_KEY)):
            yield issue


def _report(
    hass: HomeAssistant, issue_id: str, key: str, device: ZigbeeDevice, lines: str
) -> None:
    entry = zha_device(hass, ieee := str(device.ieee))
    name = (entry and (entry.name_by_user or entry.name)) or device.model or ieee
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        data={"ieee": ieee},
        is_fixable=False,
        # The meter may not ask again for a day.
        is_persistent=True,
        severity=ir.IssueSeverity.WARNING,
        translation_key=key,
        translation_placeholders={
            "name": as_markdown_text(name),
            "configuration": f"```yaml\n{lines}\n```",
        },
    )
