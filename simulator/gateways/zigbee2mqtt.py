"""A device as Zigbee2MQTT publishes it: discovery, and one JSON of all its values."""

import json
from typing import Any

from .glow import Broker

_CLASSES = {"kWh": "energy", "m³": "gas", "L": "water"}


class Zigbee2MqttDevice:
    def __init__(
        self,
        broker: Broker,
        name: str = "Plug",
        *,
        unit: str = "kWh",
        is_plug: bool = True,
        has_power: bool = False,
        address: str = "0x025e000000007001",
    ) -> None:
        self.name = name
        self._broker = broker
        self._address = address
        self._values: dict[str, Any] = {"state": "ON"}
        self._entities: dict[tuple[str, str], dict[str, Any]] = {
            ("sensor", "energy"): {
                "device_class": _CLASSES[unit],
                "state_class": "total_increasing",
                "unit_of_measurement": unit,
            }
        }
        if has_power:
            self._entities["sensor", "power"] = {
                "device_class": "power",
                "state_class": "measurement",
                "unit_of_measurement": "W",
            }
        if is_plug:
            self._entities["switch", "state"] = {"name": None}

    async def announce(self) -> None:
        topic = f"zigbee2mqtt/{self.name}"
        for (platform, key), config in self._entities.items():
            common = {
                "device": {
                    "identifiers": [f"zigbee2mqtt_{self._address}"],
                    "name": self.name,
                },
                "state_topic": topic,
                "unique_id": f"{self._address}_{key}_zigbee2mqtt",
                "value_template": f"{{{{ value_json.{key} }}}}",
            }
            if platform == "switch":
                common["command_topic"] = f"{topic}/set"
            await self._discover(platform, key, json.dumps(common | config))

    async def withdraw(self) -> None:
        """As before a rename, or at a removal."""
        for platform, key in self._entities:
            await self._discover(platform, key, "")

    async def publish(self, **values: float) -> None:
        """Every message repeats the cached values, rounded to two decimals."""
        self._values |= {key: round(each, 2) for key, each in values.items()}
        payload = json.dumps(self._values).encode()
        await self._broker.publish(f"zigbee2mqtt/{self.name}", payload, retain=True)

    async def _discover(self, platform: str, key: str, config: str) -> None:
        topic = f"homeassistant/{platform}/{self._address}/{key}/config"
        await self._broker.publish(topic, config.encode(), retain=True)
