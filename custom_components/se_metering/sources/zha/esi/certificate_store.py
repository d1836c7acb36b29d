"""The certificates that the user has uploaded, one for each suite, with their keys."""

from collections.abc import Mapping
import logging
from pathlib import Path
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, UnsupportedStorageVersionError
from homeassistant.helpers.json import save_json
from homeassistant.helpers.storage import STORAGE_DIR
from homeassistant.util.json import load_json_object

from ....const import DOMAIN
from ....protocol.cbke import Credentials, read_credentials, write_credentials

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.certificates"


class CertificateStore:
    """Not a Store, whose errors may quote the content. Call it in a worker thread."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._path = Path(hass.config.path(STORAGE_DIR, KEY))

    def load(self) -> dict[int, Credentials]:
        try:
            data: dict[str, Any] = load_json_object(self._path)
            if (version := data.get("version", VERSION)) > VERSION:
                raise UnsupportedStorageVersionError(KEY, version, VERSION)
            found = [read_credentials(text.encode()) for text in data.get("files", ())]
        except UnsupportedStorageVersionError:
            raise
        except HomeAssistantError, AttributeError, TypeError, ValueError:
            _LOGGER.warning("The stored certificates cannot be read; upload them again")
            return {}
        return {each.certificate.suite.bit: each for each in found}

    def save(self, credentials: Mapping[int, Credentials]) -> None:
        if not credentials:
            self._path.unlink(missing_ok=True)
            return
        self._path.parent.mkdir(exist_ok=True)
        files = [write_credentials(each) for each in credentials.values()]
        save_json(
            str(self._path),
            {"version": VERSION, "files": files},
            private=True,
            atomic_writes=True,
        )
