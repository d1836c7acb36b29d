"""The demo's gateways to a utility's meter, and how a user would set them up."""

from contextlib import AsyncExitStack
import logging
from pathlib import Path

from simulator.gateways.eagle import CLOUD_ID, INSTALL_CODE, Eagle, self_signed
from simulator.gateways.emu2 import Emu2
from simulator.gateways.glow import Broker, Glow
from simulator.gateways.house import HOST, House, Message

from .api import DOMAIN, Api, Json, until
from .errors import DemoError

KINDS = {"glow": "Glow", "emu2": "EMU-2", "eagle": "Eagle"}


class DemoGateway:
    def __init__(self, kind: str, folder: Path, utc_offset: int, port: int = 0) -> None:
        """Port 0 picks a free one."""
        self.kind = kind
        house = House(utc_offset)
        house.message = Message(1, "Tomorrow is a peak day")
        self._glow: Glow | None = None
        self._server: Broker | Emu2 | Eagle
        if kind == "glow":
            # It warns when Home Assistant tries MQTT 5, which it lacks.
            logging.getLogger("amqtt").setLevel(logging.ERROR)
            self._server = Broker(port)
            self._glow = Glow(house, self._server)
        elif kind == "emu2":
            self._server = Emu2(house, port)
        else:
            self._server = Eagle(house, port, self_signed(folder / "eagle.pem"))

    @property
    def port(self) -> int:
        return self._server.port

    @property
    def answers(self) -> Json:
        """What its form is filled in with."""
        match self._server:
            case Emu2(path=path):
                return {"device": path}
            case Eagle(host=host):
                return {
                    "host": host,
                    "cloud_id": CLOUD_ID,
                    "install_code": INSTALL_CODE,
                }
        return {"prefix": "glow"}

    async def start(self, stack: AsyncExitStack) -> None:
        for part in filter(None, (self._server, self._glow)):
            try:
                await part.start()
            except OSError as error:
                raise DemoError(
                    f"Port {self.port}, which the simulated {self.kind} had last time, "
                    "is in use. Free it, or start afresh with another --config folder."
                ) from error
            stack.push_async_callback(part.stop)

    async def set_up_mqtt(self, api: Api) -> None:
        if self._glow and await api.entry("mqtt") is None:
            broker = {"broker": HOST, "port": self.port, "protocol": "3.1.1"}
            others = {
                "set_client_cert": False,
                "set_ca_cert": "off",
                "transport": "tcp",
            }
            await api.run_flow("mqtt", broker=broker | {"other_settings": others})

    async def set_up(self, api: Api) -> list[str]:
        """Return the ids of its meters' devices."""
        await self.set_up_mqtt(api)

        async def entry_id() -> str | None:
            entries = await api.command("config_entries/get", domain=DOMAIN)
            ours = (e for e in entries if e["title"].startswith(KINDS[self.kind]))
            return next((each["entry_id"] for each in ours), None)

        # An earlier start may have been stopped just after this.
        if await entry_id() is None:
            await api.run_flow(
                DOMAIN,
                user={"gateway": True},
                no_meters={"gateway": True},
                source={"next_step_id": self.kind},
                **{self.kind: self.answers},
            )
        entry = await entry_id()

        async def all_devices() -> list[str] | None:
            found = [
                device["id"]
                for device in await api.command("config/device_registry/list")
                if entry in device["config_entries"]
            ]
            return found if len(found) == (2 if self._glow else 1) else None

        return await until(all_devices, f"the meters of the {self.kind}")
