"""A Rainforest EMU-2, whose serial port is a loopback socket."""

import asyncio
from collections import deque
from collections.abc import Coroutine
from contextlib import suppress
import time
from xml.etree.ElementTree import ParseError, fromstring

from custom_components.se_metering.protocol.datatypes import ZIGBEE_EPOCH

from .house import DAY, HOST, House, as_xml

METER, GAS_METER = "0x025e000000006210", "0x025e000000006220"
INSTALL_CODE = "0x5ec2e75ec2e75ec2"
LINK_KEY = "0x5ec2e7005ec2e7005ec2e7005ec2e700"
DEMAND_INTERVAL = 8
SUMMATION_INTERVAL = 240
PROFILE_INTERVAL = 1800
_HALF_HOURS = 2
_US_DOLLARS = 840
_NO_CHANNEL, _NO_INTERVALS = 2, 5

type Fields = dict[str, object]
type Fragment = tuple[str, Fields]


def _hex(number: int, digits: int = 8) -> str:
    return f"0x{number % 16**digits:0{digits}x}"


def _now() -> int:
    return int(time.time()) - ZIGBEE_EPOCH


class Emu2:
    def __init__(
        self, house: House, port: int = 0, mac: str = "0x025e000000006201"
    ) -> None:
        """Port 0 picks a free one, and keeps it."""
        self.house = house
        self.port = port
        self.mac = mac
        self.meters = {METER: "electric"}
        self.pushes = True
        self.answers = True
        self.delay = 0.0
        """Seconds that an answer takes."""
        self.joined = True
        self.fast_poll_unit = 60
        """Seconds in one unit of a fast poll's duration. The manuals disagree."""
        self.log_days = 1.0
        self.commands: deque[str] = deque(maxlen=10_000)
        self._fast_poll = (0, 0)
        self._cached: dict[str, Fragment] = {}
        self._server: asyncio.Server | None = None
        self._writers: list[asyncio.StreamWriter] = []
        self._tasks: set[asyncio.Task[None]] = set()

    @property
    def path(self) -> str:
        return f"socket://{HOST}:{self.port}"

    async def start(self) -> None:
        """Plug it in."""
        self._server = await asyncio.start_server(self._accept, HOST, self.port)
        self.port = self._server.sockets[0].getsockname()[1]
        self._start(self._keep_pushing())

    async def stop(self) -> None:
        server, self._server = self._server, None
        if server:
            server.close()
            server.close_clients()
            for task in self._tasks:
                task.cancel()
            await asyncio.wait(self._tasks)
            await server.wait_closed()

    def write(self, data: bytes) -> None:
        for writer in self._writers:
            if not writer.is_closing():
                writer.write(data)

    def send(self, tag: str, fields: Fields) -> None:
        fragment = as_xml(tag, {"DeviceMacId": self.mac, **fields})
        self.write(fragment.encode("cp1252", errors="replace"))

    def _accept(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._start(self._serve(reader, writer))

    def _start(self, work: Coroutine[None, None, None]) -> None:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)

    async def _answer(self, answer: Fragment) -> None:
        await asyncio.sleep(self.delay)
        self.send(*answer)

    async def _serve(
        self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> None:
        self._writers.append(writer)
        try:
            with suppress(EOFError, OSError, ParseError, asyncio.LimitOverrunError):
                while True:
                    command = fromstring(await reader.readuntil(b"</Command>"))
                    fields = {each.tag: each.text or "" for each in command}
                    self.commands.append(name := fields.pop("Name", ""))
                    if self.answers and (answer := self._obey(name, fields)):
                        self._start(self._answer(answer))
        finally:
            self._writers.remove(writer)
            writer.close()

    async def _keep_pushing(self) -> None:
        summed_at = 0
        while True:
            period, until = self._fast_poll
            await asyncio.sleep(period if until > _now() else DEMAND_INTERVAL)
            if self.pushes and self.joined:
                self.send(*self.demand())
                if _now() - summed_at >= SUMMATION_INTERVAL:
                    summed_at = _now()
                    for meter in self.meters:
                        self._cached[meter] = self.summation(meter)
                        self.send(*self._cached[meter])

    def _obey(self, name: str, fields: dict[str, str]) -> Fragment | None:
        meter, message = fields.get("MeterMacId", METER).lower(), self.house.message
        match name:
            case "get_device_info":
                return self._device_info()
            case "get_meter_list":
                return "MeterList", {"MeterMacId": list(self.meters)}
            case "get_meter_info":
                kind = self.meters[meter]
                return "MeterInfo", {
                    "MeterMacId": meter,
                    "MeterType": kind,
                    "Enabled": "Y",
                }
            case "get_network_info":
                status = "Connected" if self.joined else "Rejoining"
                strength = _hex(100 * self.joined, 2)
                return "NetworkInfo", {"Status": status, "LinkStrength": strength}
            case _ if not self.joined:
                pass
            case "get_current_summation_delivered" if (
                fields.get("Refresh") != "Y" and meter in self._cached
            ):
                return self._cached[meter]
            case "get_instantaneous_demand" if self.meters[meter] != "gas":
                return self.demand()
            case "get_current_summation_delivered":
                self._cached[meter] = self.summation(meter)
                return self._cached[meter]
            case "get_current_price":
                return self.price()
            case "get_message":
                return self.message()
            case "confirm_message" if message and int(fields["Id"], 16) == message.id:
                message.confirmed = True
            case "set_fast_poll":
                seconds = min(int(fields["Duration"], 16) * self.fast_poll_unit, 900)
                self._fast_poll = int(fields["Frequency"], 16), _now() + seconds
            case "get_fast_poll_status":
                period, until = self._fast_poll
                return "FastPollStatus", {
                    "Frequency": _hex(period, 2),
                    "EndTime": _hex(until),
                }
            case "get_profile_data":
                return "ProfileData", {
                    "MeterMacId": meter,
                    **self.profile(meter, fields),
                }
        return None

    def _device_info(self) -> Fragment:
        return "DeviceInfo", {
            "InstallCode": INSTALL_CODE,
            "LinkKey": LINK_KEY,
            "FWVersion": "2.0.0 (7400)",
            "HWVersion": "2.7.3",
            "ImageType": "0x2201",
            "Manufacturer": "Rainforest Automation, Inc.",
            "ModelId": "Z105-2-EMU2-LEDD_JM",
            "DateCode": "20260101a0000001",
        }

    def _scaled(self, meter: str, **counts: str) -> Fields:
        return {
            "MeterMacId": meter,
            "TimeStamp": _hex(_now()),
            **counts,
            "Multiplier": _hex(1),
            "Divisor": _hex(1000),
            "DigitsRight": "0x03",
            "DigitsLeft": "0x06",
            "SuppressLeadingZero": "Y",
        }

    def demand(self) -> Fragment:
        return "InstantaneousDemand", self._scaled(METER, Demand=_hex(self.house.power))

    def summation(self, meter: str = METER) -> Fragment:
        house, now = self.house, time.time()
        delivered, received = house.imported.total(now), house.exported.total(now)
        if self.meters[meter] == "gas":
            delivered, received = house.gas.total(now), 0
        return "CurrentSummationDelivered", self._scaled(
            meter,
            SummationDelivered=_hex(delivered, 16),
            SummationReceived=_hex(received, 16),
        )

    def price(self) -> Fragment:
        return "PriceCluster", {
            "MeterMacId": METER,
            "TimeStamp": _hex(_now()),
            "Price": _hex(self.house.cents * 100),
            "Currency": _hex(_US_DOLLARS, 4),
            "TrailingDigits": "0x04",
            "Tier": _hex(self.house.tier, 2),
            "RateLabel": f"Tier {self.house.tier}",
        }

    def message(self) -> Fragment:
        message = self.house.message
        return "MessageCluster", {
            "MeterMacId": METER,
            "Id": _hex(message.id) if message else "",
            "Text": message.text if message else "",
            "ConfirmationRequired": "NY"[bool(message and message.wants_confirmation)],
            "Confirmed": "NY"[bool(message and message.confirmed)],
            "Queue": "Active",
        }

    def profile(self, meter: str, fields: dict[str, str]) -> Fields:
        if self.meters[meter] == "gas":
            return {"Status": _hex(_NO_CHANNEL, 2)}
        house = self.house
        used = (
            house.imported
            if fields["IntervalChannel"] == "Delivered"
            else house.exported
        )
        end = min(int(fields["EndTime"], 16) or _now(), _now())
        end -= end % PROFILE_INTERVAL
        oldest = int(_now() - self.log_days * DAY)
        ends = range(end, oldest, -PROFILE_INTERVAL)[
            : int(fields["NumberOfPeriods"], 16)
        ][:12]
        return {
            "EndTime": _hex(end),
            "Status": _hex(0 if ends else _NO_INTERVALS, 2),
            "ProfileIntervalPeriod": _HALF_HOURS,
            "NumberOfPeriodsDelivered": _hex(len(ends), 2),
            "IntervalData": [
                _hex(used.between(at - PROFILE_INTERVAL, at), 6)
                for at in (each + ZIGBEE_EPOCH for each in ends)
            ],
        }
