"""Run `hass` so that it reaches nothing but this machine.

Takes the arguments of `hass`. It imports nothing of the project, so that it can also
run an installed copy of the integration.
"""

from ipaddress import ip_address
import os
import signal
import socket
from socket import create_connection
import sys
import threading
from typing import Any
from unittest.mock import Mock, patch

from aiohttp.abc import ResolveResult
from aiohttp.resolver import ThreadedResolver
from homeassistant.__main__ import main

REFUSED = "Refused to leave loopback"
# The voice assistant imports these two, which would need a C compiler to install.
UNUSED_VOICE_MODULES = ("pymicro_vad", "pyspeex_noise")


def is_loopback(host: object) -> bool:
    """Return whether a host name or address can only mean this machine."""
    try:
        return host == "localhost" or ip_address(str(host)).is_loopback
    except ValueError:
        return False


class LoopbackResolver(ThreadedResolver):
    """Knows no outside name, so brand icons and map tiles fail as if offline."""

    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        """Resolve localhost and nothing else."""
        if not is_loopback(host):
            raise OSError(f"The demo does not look up {host}")
        return await super().resolve(host, port, family)

    async def real_close(self) -> None:
        """Do nothing; Home Assistant calls this when it stops."""


def refuse_other_hosts(event: str, arguments: tuple[Any, ...]) -> None:
    """Stop, as an audit hook, whatever the settings have not already prevented."""
    if event in ("socket.bind", "socket.connect", "socket.sendto", "socket.sendmsg"):
        sock, address = arguments
        if address is None or sock.family not in (socket.AF_INET, socket.AF_INET6):
            return
        host = address[0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if not is_loopback(host):
        print(f"{REFUSED}: {event} {host!r}", file=sys.stderr, flush=True)
        raise PermissionError(f"{REFUSED}: {host!r}")


def connect_from_loopback(
    address: tuple[str, int], *arguments: Any, **options: Any
) -> socket.socket:
    """The MQTT client would first bind its socket to every interface."""
    if options.get("source_address") == ("", 0):
        options["source_address"] = ("127.0.0.1", 0)
    return create_connection(address, *arguments, **options)


def stop_with_parent() -> None:
    """Wait for the parent's pipe to close, which even a killed parent's does."""
    while os.read(0, 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    for name in UNUSED_VOICE_MODULES:
        sys.modules[name] = Mock()
    sys.addaudithook(refuse_other_hosts)
    threading.Thread(target=stop_with_parent, daemon=True).start()
    with (
        patch("socket.create_connection", connect_from_loopback),
        patch(
            "homeassistant.helpers.aiohttp_client._async_make_resolver",
            lambda hass: LoopbackResolver(hass.loop),
        ),
        patch(
            "homeassistant.components.network.util.async_get_source_ip",
            lambda target: "127.0.0.1",
        ),
    ):
        sys.exit(main())
