"""Serves exported files to administrators and to holders of a signed link."""

from collections.abc import Callable
from datetime import timedelta
from http import HTTPStatus
from io import TextIOBase
from pathlib import Path
from urllib.parse import quote

from aiohttp import hdrs, web
from homeassistant.components.http import auth
from homeassistant.components.http.const import KEY_HASS_REFRESH_TOKEN_ID, KEY_HASS_USER
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView
from homeassistant.helpers.network import NoURLAvailableError, get_url

from ...const import DOMAIN
from .exports import COPY_NAME, is_file_name, keep_copy, new_copy, write_export

LINK_LIFE = timedelta(minutes=15)
_URL = f"/api/{DOMAIN}/exports"
_COPY = "copy"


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
    copies = []

    def keep(written: Path) -> None:
        copies.append(new_copy(_copies_folder(hass), LINK_LIFE.total_seconds()))
        keep_copy(written, copies[0])

    return write_export(export_folder(hass) / name, write, keep), copies[0].name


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
            if not COPY_NAME.fullmatch(copy):
                return web.Response(status=HTTPStatus.NOT_FOUND)
            path = _copies_folder(hass) / copy
        headers = {
            hdrs.CONTENT_DISPOSITION: f"attachment; filename*=UTF-8''{quote(name)}",
            hdrs.CACHE_CONTROL: "no-store",
        }
        return web.FileResponse(path, headers=headers)
