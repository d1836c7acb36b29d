"""The truth behind a simulated gateway: the solar home, with gas."""

from dataclasses import dataclass
import time

from simulator import usage
from simulator.usage import TIER_PRICES, Usage, tier_of_hour

HOST = "127.0.0.1"
DAY = 86_400


@dataclass
class Message:
    id: int
    text: str
    wants_confirmation: bool = True
    confirmed: bool = False


class House:
    """Amounts are in Wh, W and litres."""

    def __init__(self, utc_offset: int = 0) -> None:
        net = usage.solar_net()
        self.utc_offset = utc_offset
        self.imported = Usage([max(rate, 0) for rate in net], utc_offset)
        self.exported = Usage([max(-rate, 0) for rate in net], utc_offset)
        self.gas = Usage(usage.gas(), utc_offset)
        self.message: Message | None = None

    @property
    def power(self) -> int:
        now = time.time()
        return self.imported.rate(now) - self.exported.rate(now)

    @property
    def tier(self) -> int:
        return tier_of_hour(time.gmtime(time.time() + self.utc_offset).tm_hour)

    @property
    def cents(self) -> int:
        """The price of a kWh."""
        return TIER_PRICES[self.tier]

    def period_starts(self) -> dict[str, int]:
        now = int(time.time())
        local = time.gmtime(now + self.utc_offset)
        midnight = now - (now + self.utc_offset) % DAY
        return {
            "day": midnight,
            "week": midnight - local.tm_wday * DAY,
            "month": midnight - (local.tm_mday - 1) * DAY,
        }


def as_xml(tag: str, content: object) -> str:
    """A list repeats its tag. As on the real gateways, text is not escaped."""
    if isinstance(content, list):
        return "".join(as_xml(tag, each) for each in content)
    if isinstance(content, dict):
        content = "\r\n" + "".join(as_xml(*field) for field in content.items())
    return f"<{tag}>{content}</{tag}>\r\n"
