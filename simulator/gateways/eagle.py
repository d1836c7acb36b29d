"""A Rainforest Eagle-200's local API, over HTTP or HTTPS."""

import asyncio
from collections import deque
from datetime import UTC, datetime
from pathlib import Path
import ssl
import time
from xml.etree.ElementTree import fromstring

from aiohttp import encode_basic_auth, web
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from .house import HOST, House, as_xml

CLOUD_ID, INSTALL_CODE = "00630e", "5ec2e7e0a61e5ec2"
METER, OLD_METER = "0x025e000000006310", "0x025e00000000630f"


def self_signed(path: Path) -> ssl.SSLContext:
    """A server's context, with a certificate that is made if the file is missing."""
    if not path.exists():
        key = ec.generate_private_key(ec.SECP256R1())
        name = x509.Name.from_rfc4514_string("CN=eagle")
        valid = datetime(2020, 1, 1, tzinfo=UTC), datetime(2050, 1, 1, tzinfo=UTC)
        certificate = x509.CertificateBuilder(
            name, name, key.public_key(), x509.random_serial_number(), *valid
        ).sign(key, hashes.SHA256())
        pem, plain = serialization.Encoding.PEM, serialization.NoEncryption()
        private = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, plain)
        path.write_bytes(private + certificate.public_bytes(pem))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


class Eagle:
    def __init__(
        self, house: House, port: int = 0, tls: ssl.SSLContext | None = None
    ) -> None:
        """Port 0 picks a free one, and keeps it."""
        self.house = house
        self.port = port
        self.tls = tls
        self.install_code = INSTALL_CODE
        self.joined = True
        self.delay = 0.0
        """Seconds that an answer takes."""
        self.requests: deque[float] = deque(maxlen=10_000)
        """When each came."""
        self._runner: web.AppRunner | None = None

    @property
    def host(self) -> str:
        return f"{HOST}:{self.port}"

    async def start(self) -> None:
        app = web.Application()
        app.router.add_post("/cgi-bin/post_manager", self._handle)
        self._runner = web.AppRunner(
            app, access_log=None, shutdown_timeout=0.1, handler_cancellation=True
        )
        await self._runner.setup()
        await web.TCPSite(self._runner, HOST, self.port, ssl_context=self.tls).start()
        self.port = self._runner.addresses[0][1]

    async def stop(self) -> None:
        runner, self._runner = self._runner, None
        if runner:
            await runner.cleanup()

    async def _handle(self, request: web.Request) -> web.Response:
        self.requests.append(time.monotonic())
        login = encode_basic_auth(CLOUD_ID, self.install_code)
        if request.headers.get("Authorization") != login:
            return web.Response(status=401)
        command = fromstring(await request.read())
        await asyncio.sleep(self.delay)
        meter = command.findtext("DeviceDetails/HardwareAddress")
        return self.respond(command.findtext("Name") or "", meter)

    def respond(self, name: str, meter: str | None) -> web.Response:
        """Replace this to have it misbehave."""
        if name == "device_list":
            devices = [self._details(each) for each in (OLD_METER, METER)]
            answer = as_xml("DeviceList", {"Device": devices})
        elif name == "device_query" and meter == METER:
            main = {"Name": "Main", "Variables": {"Variable": self._variables()}}
            components = {"Component": main}
            device = {"DeviceDetails": self._details(METER), "Components": components}
            answer = as_xml("Device", device)
        else:
            answer = as_xml("Error", {"Text": "Unknown command"})
        return web.Response(text=answer, content_type="text/xml")

    def _details(self, meter: str) -> dict[str, str]:
        connected = self.joined and meter == METER
        return {
            "Name": "Power Meter",
            "HardwareAddress": meter,
            "Manufacturer": "Generic",
            "ModelId": "electric_meter",
            "Protocol": "Zigbee",
            "LastContact": f"{int(time.time()) * connected:#010x}",
            "ConnectionStatus": "Connected" if connected else "Not joined",
            "NetworkAddress": "0x0000",
        }

    def _variables(self) -> list[dict[str, object]]:
        house, now, message = self.house, time.time(), self.house.message
        variables = {
            "InstantaneousDemand": (f"{house.power / 1000:.6f}", "kW"),
            "Multiplier": (1, ""),
            "Divisor": (1000, ""),
            "CurrentSummationDelivered": (
                f"{house.imported.total(now) / 1000:.6f}",
                "kWh",
            ),
            "CurrentSummationReceived": (
                f"{house.exported.total(now) / 1000:.6f}",
                "kWh",
            ),
            "Price": (f"{house.cents / 100:.6f}", ""),
            "PriceCurrency": ("USD", ""),
            "PriceTier": (house.tier, ""),
            "PriceRateLabel": (f"Tier {house.tier}", ""),
            "Message": (message.text if message else "", ""),
            "MessageId": (message.id if message else "", ""),
        }
        return [
            {"Name": f"zigbee:{name}", "Value": value, "Units": unit}
            for name, (value, unit) in variables.items()
        ]
