"""The repairs for what only the user can give an EZSP stick."""

from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.types import EUI64

from ....const import DOMAIN
from ....util.text import as_markdown_text
from ..registry import zha_device
from .profile import CONFIGURATION, EZSP, is_listed, is_smart_energy, library_of

_MISSING_ENDPOINT = "stick_lacks_endpoint"
_LOST_KEY = "stick_lost_key"
_LARGER_KEY_TABLE = """\
zha:
  zigpy_config:
    ezsp_config:
      CONFIG_KEY_TABLE_SIZE: 12"""


class StickRepairs:
    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._searchers: set[EUI64] = set()

    def note_search(self, device: ZigbeeDevice) -> None:
        """A device has asked the stick in vain for one of our Smart Energy clusters."""
        if library_of(device.application) == EZSP:
            self._searchers.add(device.ieee)
            self.report_missing_endpoint(device)

    def report_missing_endpoint(self, device: ZigbeeDevice) -> None:
        """Only if it is a meter that has searched. One repair serves all meters."""
        if (
            device.ieee in self._searchers
            and is_smart_energy(device)
            and _MISSING_ENDPOINT not in self._open_issues()
        ):
            self._report(_MISSING_ENDPOINT, _MISSING_ENDPOINT, device, CONFIGURATION)

    def report_lost_key(self, device: ZigbeeDevice) -> None:
        self._report(f"{_LOST_KEY}_{device.ieee}", _LOST_KEY, device, _LARGER_KEY_TABLE)

    def clear_lost_key(self, device: ZigbeeDevice) -> None:
        ir.async_delete_issue(self._hass, DOMAIN, f"{_LOST_KEY}_{device.ieee}")

    def clear_settled(self, app: ControllerApplication) -> None:
        """At ZHA's start: the endpoint is there now, or the meter or stick has gone."""
        self._searchers.clear()
        present = {str(each) for each in app.devices} if library_of(app) == EZSP else ()
        for issue_id, ieee in self._open_issues().items():
            if ieee not in present or (
                issue_id == _MISSING_ENDPOINT and is_listed(app)
            ):
                ir.async_delete_issue(self._hass, DOMAIN, issue_id)

    def clear(self, device: ZigbeeDevice | None = None) -> None:
        """Take back the repairs about one device, or all."""
        if device:
            self._searchers.discard(device.ieee)
        for issue_id, ieee in self._open_issues().items():
            if device is None or ieee == str(device.ieee):
                ir.async_delete_issue(self._hass, DOMAIN, issue_id)

    def _open_issues(self) -> dict[str, object]:
        """The address of the meter that each one names."""
        return {
            issue_id: (issue.data or {}).get("ieee")
            for (domain, issue_id), issue in ir.async_get(self._hass).issues.items()
            if domain == DOMAIN and issue_id.startswith((_MISSING_ENDPOINT, _LOST_KEY))
        }

    def _report(self, issue_id: str, key: str, device: ZigbeeDevice, yaml: str) -> None:
        entry = zha_device(self._hass, ieee := str(device.ieee))
        name = (entry and (entry.name_by_user or entry.name)) or device.model or ieee
        ir.async_create_issue(
            self._hass,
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
                "configuration": f"```yaml\n{yaml}\n```",
            },
        )
