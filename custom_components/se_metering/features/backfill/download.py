"""Serves exported files to administrators and to holders of a signed link."""

from datetime import timedelta
from http import HTTPStatus
from pathlib import Path
from urllib.parse import quote

from aiohttp import hdrs, web
from homeassistant.components.http import auth
from homeassistant.components.http.const import KEY_HASS_REFRESH_TOKEN_ID, KEY_HASS_USER
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.http import KEY_HASS, HomeAssistantView

from ...const import DOMAIN
from .exports import is_file_name

LINK_LIFE = timedelta(minutes=15)
_URL = f"/api/{DOMAIN}/exports"


def export_folder(hass: HomeAssistant) -> Path:
    return Path(hass.config.path(DOMAIN, "exports"))


@callback
def signed_link(hass: HomeAssistant, name: str) -> str:
    """Signed as the system, so it is the same whether a user or an automation asked."""
    path = f"{_URL}/{name}"
    signed = auth.async_sign_path(hass, path, LINK_LIFE, use_content_user=True)
    return quote(path) + signed.removeprefix(path)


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
        headers = {
            hdrs.CONTENT_DISPOSITION: f"attachment; filename*=UTF-8''{quote(name)}",
            hdrs.CACHE_CONTROL: "no-store",
        }
        return web.FileResponse(export_folder(hass) / name, headers=headers)
