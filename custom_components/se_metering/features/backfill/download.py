"""Keeps exported files, and serves them to administrators and by signed links."""

from collections.abc import Callable
from datetime import timedelta
from http import HTTPStatus
from io import TextIOBase
import os
from pathlib import Path
import re
from secrets import token_hex
import shutil
from tempfile import NamedTemporaryFile
import time
from typing import cast
from urllib.parse import quote

from aiohttp import hdrs, web
from homeassistant.components.http import auth
from homeassistant.components.http.const import KEY_HASS_REFRESH_TOKEN_ID, KEY_HASS_USER
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.helpers.network import NoURLAvailableError, get_url

from ...const import DOMAIN

LINK_LIFE = timedelta(minutes=15)
_URL = f"/api/{DOMAIN}/exports"
_COPY = "copy"
_FILE_NAME = re.compile(r"\w[\w .()-]{0,99}")
"""No separator and no leading dot, so a name cannot leave the folder."""
_COPY_NAME = re.compile(r"(\d{1,12})-[0-9a-f]{16}")
"""The time at which the copy may go, and what tells it from others."""


def is_file_name(name: str) -> bool:
    return bool(_FILE_NAME.fullmatch(name)) and len(name.encode()) < 200


def export_folder(hass: HomeAssistant) -> Path:
    return Path(hass.config.path(DOMAIN, "exports"))


def _copies_folder(hass: HomeAssistant) -> Path:
    return Path(hass.config.path(DOMAIN, ".downloads"))


def save(
    hass: HomeAssistant, name: str, write: Callable[[TextIOBase], int]
) -> tuple[int, str]:
    """Write an export, and return its readings and its copy's name. This blocks.

    A link serves the copy, which a later export of the same name leaves alone.
    """
    folder = export_folder(hass)
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with NamedTemporaryFile(
        "w",
        # Each write lets go of the interpreter's lock so briefly that the event
        # loop cannot take it, yet starts its wait anew. So write seldom.
        buffering=2**20,
        encoding="utf-8",
        newline="",
        dir=folder,
        prefix=".",
        delete_on_close=False,
    ) as file:
        count = write(cast(TextIOBase, file.file))
        file.flush()
        os.fsync(file.fileno())
        copy = _keep_copy(Path(file.name), _copies_folder(hass))
        Path(file.name).replace(folder / name)
    return count, copy.name


def _keep_copy(written: Path, folder: Path) -> Path:
    """Also delete the copies whose links have expired."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    now = time.time()
    for path in folder.iterdir():
        if (name := _COPY_NAME.fullmatch(path.name)) and int(name[1]) < now:
            path.unlink(missing_ok=True)
    copy = folder / f"{now + LINK_LIFE.total_seconds() + 1:.0f}-{token_hex(8)}"
    try:
        copy.hardlink_to(written)
    except OSError:  # Not every file system has hard links.
        shutil.copyfile(written, copy)
    return copy


@callback
def links(hass: HomeAssistant, name: str, copy: str) -> dict[str, str | None]:
    """Signed as the system, so they are the same for a user and an automation."""
    path = f"{_URL}/{name}"
    signed = auth.async_sign_path(
        hass, f"{path}?{_COPY}={copy}", LINK_LIFE, use_content_user=True
    )
    url = quote(path) + signed.removeprefix(path)
    try:
        return {"url": url, "download_url": get_url(hass, prefer_external=True) + url}
    except NoURLAvailableError:
        return {"url": url, "download_url": None}


class DownloadView(HomeAssistantView):
    url = _URL + "/{name}"
    name = f"api:{DOMAIN}:exports"

    async def get(self, request: web.Request, name: str) -> web.StreamResponse:
        hass = request.app[KEY_HASS]
        # Any user can sign any path, but only in their own name.
        ours = request.get(KEY_HASS_REFRESH_TOKEN_ID) == hass.data[auth.STORAGE_KEY]
        if not (ours or request[KEY_HASS_USER].is_admin):
            return web.Response(status=HTTPStatus.FORBIDDEN)
        if not is_file_name(name):
            return web.Response(status=HTTPStatus.NOT_FOUND)
        path = export_folder(hass) / name
        if (copy := request.query.get(_COPY)) is not None:
            if not _COPY_NAME.fullmatch(copy):
                return web.Response(status=HTTPStatus.NOT_FOUND)
            path = _copies_folder(hass) / copy
        headers = {
            hdrs.CONTENT_DISPOSITION: f"attachment; filename*=UTF-8''{quote(name)}",
            hdrs.CACHE_CONTROL: "no-store",
        }
        return web.FileResponse(path, headers=headers)
