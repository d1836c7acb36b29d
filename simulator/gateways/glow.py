"""A Hildebrand Glow, and a real MQTT broker for it to publish to."""

import asyncio
from datetime import UTC, datetime
from itertools import count
import json
import socket
import time
from typing import Any

from amqtt.broker import Broker as AmqttBroker  # type: ignore[import-untyped]

from .house import HOST, House

INTERVAL = 6
STATE_EVERY = 10
GAS_INTERVAL = 1800
KWH_PER_CUBIC_METRE = 11.2
MPAN, MPRN = "9900000000001", "9900000002"


class Broker:
    def __init__(self, port: int = 0) -> None:
        """Port 0 picks a free one, and keeps it."""
        self.port = port
        self._broker: AmqttBroker | None = None

    async def start(self) -> None:
        with socket.create_server((HOST, self.port)) as free:
            self.port = free.getsockname()[1]
        anyone = "amqtt.plugins.authentication.AnonymousAuthPlugin"
        config = {
            "listeners": {"default": {"type": "tcp", "bind": f"{HOST}:{self.port}"}},
            "plugins": {anyone: {"allow_anonymous": True}},
        }
        self._broker = AmqttBroker(config)
        await self._broker.start()

    async def stop(self) -> None:
        broker, self._broker = self._broker, None
        if broker:
            await broker.shutdown()

    async def publish(
        self, topic: str, payload: bytes, *, retain: bool = False
    ) -> None:
        if broker := self._broker:
            if retain:
                await broker.retain_message(None, topic, payload, 0)
            await broker.internal_message_broadcast(topic, payload, 0)


class Glow:
    def __init__(
        self,
        house: House,
        broker: Broker,
        mac: str = "025E00006101",
        prefix: str = "glow",
    ) -> None:
        self.house = house
        self.broker = broker
        self.mac = mac
        self.prefix = prefix
        self.interval = INTERVAL
        self.joined = True
        """If not, it repeats the last readings."""
        self._read_at = 0
        self._task: asyncio.Task[None] | None = None

    async def start(self) -> None:
        self._task = asyncio.create_task(self._keep_publishing())

    async def stop(self) -> None:
        task, self._task = self._task, None
        if task:
            task.cancel()
            await asyncio.wait([task])

    async def publish(
        self, topic: str, content: object, *, retain: bool = False
    ) -> None:
        payload = (
            content if isinstance(content, bytes) else json.dumps(content).encode()
        )
        topic = f"{self.prefix}/{self.mac}/{topic}"
        await self.broker.publish(topic, payload, retain=retain)

    async def _keep_publishing(self) -> None:
        for turn in count():
            if turn % STATE_EVERY == 0:
                await self.publish("STATE", self.state())
            await self.publish("SENSOR/electricitymeter", self.electricity())
            await self.publish("SENSOR/gasmeter", self.gas())
            await asyncio.sleep(self.interval)

    def _moment(self) -> int:
        if self.joined:
            self._read_at = int(time.time())
        return self._read_at

    def state(self) -> dict[str, Any]:
        status = "joined" if self.joined else "rejoining"
        return {
            "software": "v1.8.13",
            "timestamp": _timestamp(),
            "hardware": "GLOW-IHD-01-1v4-SMETS2",
            "ethmac": self.mac,
            "smetsversion": "SMETS2",
            "han": {"rssi": -70, "status": status, "lqi": 120},
        }

    def electricity(self) -> dict[str, Any]:
        house, at = self.house, self._moment()
        imported = {
            "cumulative": house.imported.total(at) / 1000,
            **{
                name: max(house.imported.between(start, at), 0) / 1000
                for name, start in house.period_starts().items()
            },
            "units": "kWh",
            "mpan": MPAN,
            "supplier": "Simulated Energy",
            "price": {"unitrate": house.cents / 100, "standingcharge": 0.5335},
        }
        exported = {"cumulative": house.exported.total(at) / 1000, "units": "kWh"}
        power = house.imported.rate(at) - house.exported.rate(at)
        return {
            "electricitymeter": {
                "timestamp": _timestamp(),
                "energy": {"export": exported, "import": imported},
                "power": {"value": power / 1000, "units": "kW"},
            }
        }

    def gas(self) -> dict[str, Any]:
        gas, at = self.house.gas, self._moment() // GAS_INTERVAL * GAS_INTERVAL

        def kwh(litres: int) -> float:
            return round(max(litres, 0) / 1000 * KWH_PER_CUBIC_METRE, 3)

        periods = {
            name: kwh(gas.between(start, at))
            for name, start in self.house.period_starts().items()
        }
        imported = {
            "cumulative": kwh(gas.total(at)),
            **periods,
            "units": "kWh",
            "cumulativevol": gas.total(at) / 1000,
            "cumulativevolunits": "m3",
            **{f"{name}vol": amount for name, amount in periods.items()},
            "dayweekmonthvolunits": "kWh",
            "mprn": MPRN,
            "supplier": "---",
            "price": {"unitrate": 0.06848, "standingcharge": 0.2962},
        }
        return {"gasmeter": {"timestamp": _timestamp(), "energy": {"import": imported}}}


def _timestamp() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
