"""An Eagle's local API. The login goes to the given host and to no other."""

import asyncio
from hashlib import sha256
from http import HTTPStatus
import ssl
import time
from typing import cast

import aiohttp
from homeassistant.util.ssl import client_context_no_verify
from yarl import URL

from ..gateway.base import GatewayError, LoginError, RubbishError
from ..gateway.rainforest import XmlFields, command

PATH = "/cgi-bin/post_manager"
TIMEOUT = 15
SPACING = 1.0
"""Seconds between requests. An Eagle that is asked more often fails."""
MAX_ANSWER = 256 * 1024
"""Bytes. All of a meter's variables take about 20,000."""
_HANDSHAKE_TIME = 5
_NOT_TLS = ("WRONG_VERSION_NUMBER", "RECORD_LAYER_FAILURE", "PACKET_LENGTH_TOO_LONG")
"""What versions of OpenSSL make of an answer in plain text."""


class NoTlsError(GatewayError):
    """The port is closed, or answers in plain text. Silence proves neither."""


def _proves_no_tls(error: Exception) -> bool:
    if isinstance(error, ExceptionGroup):
        return any(map(_proves_no_tls, error.exceptions))
    if isinstance(error, ssl.SSLError):
        return error.reason in _NOT_TLS
    return isinstance(error, ConnectionRefusedError)


async def fetch_fingerprint(url: URL) -> str:
    """The SHA-256 of the certificate that the host shows. Nothing is sent."""
    loop = cast(asyncio.BaseEventLoop, asyncio.get_running_loop())
    try:
        async with asyncio.timeout(_HANDSHAKE_TIME):
            transport, _ = await loop.create_connection(
                asyncio.Protocol,
                str(url.raw_host),
                int(url.port or 0),
                ssl=client_context_no_verify(),
                all_errors=True,
            )
    except (OSError, UnicodeError, ExceptionGroup) as error:
        kind = NoTlsError if _proves_no_tls(error) else GatewayError
        raise kind("it does not answer over HTTPS") from error
    certificate = transport.get_extra_info("ssl_object").getpeercert(binary_form=True)
    transport.abort()
    return sha256(certificate).hexdigest()


class Client:
    def __init__(
        self,
        session: aiohttp.ClientSession,
        url: URL,
        fingerprint: str | None,
        login: tuple[str, str],
    ) -> None:
        self._session = session
        self._url = url.with_path(PATH)
        self._pin = (
            aiohttp.Fingerprint(bytes.fromhex(fingerprint)) if fingerprint else None
        )
        self._headers = {
            "Authorization": aiohttp.encode_basic_auth(*login),
            "Content-Type": "text/xml",
            # A compressed answer could unpack to any size.
            "Accept-Encoding": "identity",
        }
        self._turn = asyncio.Lock()
        self._next_at = 0.0

    async def ask(self, name: str, fields: XmlFields) -> str:
        """Raises GatewayError. aiohttp's own errors carry the login, and stay here."""
        async with self._turn:
            await asyncio.sleep(max(self._next_at - time.monotonic(), 0))
            try:
                async with asyncio.timeout(TIMEOUT):
                    return await self._post(command(name, fields))
            except aiohttp.ServerFingerprintMismatch:
                raise LoginError(
                    "invalid_auth", "its certificate has changed"
                ) from None
            except (aiohttp.ClientError, OSError, UnicodeError) as error:
                kind = type(error).__name__
                raise GatewayError(f"it does not answer ({kind})") from None
            finally:
                self._next_at = time.monotonic() + SPACING

    async def _post(self, body: str) -> str:
        async with self._session.post(
            self._url,
            data=body,
            headers=self._headers,
            ssl=self._pin or True,
            allow_redirects=False,
            auto_decompress=False,
        ) as response:
            status = response.status
            if status in (HTTPStatus.UNAUTHORIZED, HTTPStatus.FORBIDDEN):
                raise LoginError("invalid_auth", "it refuses the login")
            if HTTPStatus.MULTIPLE_CHOICES <= status < HTTPStatus.BAD_REQUEST:
                raise LoginError(
                    "redirected", "it redirects, as those that want HTTPS do"
                )
            if status != HTTPStatus.OK:
                raise RubbishError(f"it answers with status {status}")
            answer = bytearray()
            async for chunk in response.content.iter_any():
                answer += chunk
                if len(answer) > MAX_ANSWER:
                    raise RubbishError(f"its answer is longer than {MAX_ANSWER} bytes")
        return answer.decode("utf-8-sig", errors="replace")
