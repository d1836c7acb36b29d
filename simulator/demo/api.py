"""A client of Home Assistant's public REST and websocket APIs."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress
from itertools import count
from typing import Any

import aiohttp

from .errors import DemoError

DOMAIN = "se_metering"
USERNAME = PASSWORD = "demo"
PATIENCE = 240
FLOWS = "/api/config/config_entries/flow"

type Json = dict[str, Any]


async def until[T](
    check: Callable[[], Awaitable[T | None]], what: str, timeout: float = PATIENCE
) -> T:
    """Repeat a check until its result is true, and return that."""
    with suppress(TimeoutError):
        async with asyncio.timeout(timeout):
            while True:
                if result := await check():
                    return result
                await asyncio.sleep(0.25)
    raise DemoError(f"Gave up after {timeout:.0f} s of waiting for {what}.")


class Api:
    """Home Assistant, as the demo's user."""

    def __init__(self, session: aiohttp.ClientSession, url: str) -> None:
        self.url = url
        self.tokens: Json = {}
        self._session = session
        self._socket: aiohttp.ClientWebSocketResponse[Any] | None = None
        self._ids = count(1)
        self._messages: asyncio.Queue[Json | None] = asyncio.Queue()

    @classmethod
    @asynccontextmanager
    async def connect(cls, url: str) -> AsyncIterator[Api]:
        """Wait until Home Assistant has started, and log in."""
        async with aiohttp.ClientSession(url) as session:
            api = cls(session, url)
            await until(api._serves_frontend, "Home Assistant to answer")
            await api._log_in()
            await until(api._is_running, "Home Assistant to start")
            async with session.ws_connect("/api/websocket", max_msg_size=0) as socket:
                await socket.receive_json()
                token = api.tokens["access_token"]
                await socket.send_json({"type": "auth", "access_token": token})
                await socket.receive_json()
                api._socket = socket
                listening = asyncio.create_task(api._listen(socket))
                try:
                    yield api
                finally:
                    listening.cancel()
                    await asyncio.wait([listening])

    async def rest(self, path: str, body: object = None, method: str = "") -> Any:
        """By default GET a path, or POST a body to it. Return the JSON answer."""
        token = self.tokens.get("access_token")
        async with self._session.request(
            method or ("GET" if body is None else "POST"),
            path,
            json=body,
            headers={"Authorization": f"Bearer {token}"} if token else {},
        ) as response:
            if not response.ok:
                raise DemoError(f"{path} answered: {await response.text()}")
            return await response.json()

    async def command(self, command: str, /, **fields: object) -> Any:
        """Send one websocket command and return its result."""
        assert self._socket is not None
        number = next(self._ids)
        await self._socket.send_json({"id": number, "type": command, **fields})
        while answer := await self._messages.get():
            if answer["id"] == number and answer["type"] == "result":
                if not answer["success"]:
                    raise DemoError(f"{command} failed: {answer['error']['message']}")
                return answer["result"]
        raise DemoError(f"Home Assistant hung up during {command}.")

    async def call(self, action: str, /, **data: object) -> None:
        """Perform an action, such as `zha.permit`."""
        domain, service = action.split(".")
        await self.command(
            "call_service", domain=domain, service=service, service_data=data
        )

    async def entry(self, domain: str) -> Json | None:
        """Return an integration's config entry; of ours, that for ZHA."""
        entries = await self.command("config_entries/get", domain=domain)
        return next((e for e in entries if e["title"] != "Protected sensors"), None)

    async def devices(self) -> dict[str, Json]:
        """Return ZHA's devices by IEEE address."""
        return {
            identifier: device
            for device in await self.command("config/device_registry/list")
            for domain, identifier in device["identifiers"]
            if domain == "zha"
        }

    async def states(self) -> dict[str, Json]:
        """Return the states of the integration's entities by unique id."""
        states = {s["entity_id"]: s for s in await self.command("get_states")}
        return {
            entity["unique_id"]: states[entity["entity_id"]]
            for entity in await self.command("config/entity_registry/list")
            if entity["platform"] == DOMAIN and entity["entity_id"] in states
        }

    async def run_flow(self, domain: str, **answers: Json) -> Json:
        """Go through a config flow, with the defaults for each step not answered."""
        step = await self.rest(FLOWS, {"handler": domain})
        return await self.finish_flow(step["flow_id"], step, **answers)

    async def finish_flow(
        self, flow_id: str, step: Json | None = None, /, **answers: Json
    ) -> Json:
        """Go through the rest of a config flow, and return its last step."""
        path = f"{FLOWS}/{flow_id}"
        now: Json = step or await self.rest(path)
        while now["type"] != "create_entry":
            if now["type"] == "abort" or now.get("errors"):
                raise DemoError(f"Setting up {now['handler']} failed: {now}")
            if now["type"] == "progress":
                await asyncio.sleep(0.25)
                now = await self.rest(path)
            else:
                now = await self.rest(path, answers.get(now["step_id"], _defaults(now)))
        return now

    async def _listen(self, socket: aiohttp.ClientWebSocketResponse[Any]) -> None:
        # Only a socket that is being read answers pings, and so stays open.
        try:
            async for message in socket:
                self._messages.put_nowait(message.json())
        finally:
            self._messages.put_nowait(None)

    async def _serves_frontend(self) -> bool:
        with suppress(aiohttp.ClientError):
            async with self._session.get("/manifest.json") as response:
                return response.ok
        return False

    async def _is_running(self) -> bool:
        return bool((await self.rest("/api/core/state"))["state"] == "RUNNING")

    async def _log_in(self) -> None:
        client = {"client_id": f"{self.url}/"}
        user = {"username": USERNAME, "password": PASSWORD, **client}
        owner = {"name": "Demo", "language": "en", **user}
        # Refused on every start but the first, when there is no user yet.
        with suppress(DemoError):
            await self.rest("/api/onboarding/users", owner)
        start = {"handler": ["homeassistant", None], "redirect_uri": self.url, **client}
        flow = await self.rest("/auth/login_flow", start)
        result = await self.rest(f"/auth/login_flow/{flow['flow_id']}", user)
        if "result" not in result:
            raise DemoError(
                f"The password of the user {USERNAME} is no longer {PASSWORD}. "
                "Start afresh with another --config folder."
            )
        grant = {"grant_type": "authorization_code", "code": result["result"], **client}
        async with self._session.post("/auth/token", data=grant) as response:
            self.tokens = await response.json()


def _defaults(step: Json) -> Json:
    if step["type"] == "menu":
        return {"next_step_id": next(iter(step["menu_options"]))}
    return {f["name"]: f["default"] for f in step["data_schema"] if "default" in f}
