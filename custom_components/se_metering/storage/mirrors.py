"""The mirrors with their values, the queued actions, and the open tunnels."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
import logging
import time
from typing import Any

from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN
from ..esi.mirror import Mirror, Money, Reported
from ..esi.mirrors import Mirrors
from ..esi.pushes import PUSHES
from ..esi.tunnels import Tunnel, Tunnels
from ..meter.link import MeterId
from ..protocol.notifications import CommandId, Scheme
from ..protocol.zcl import decode_records, encode_records
from .damage import DAMAGE, as_records, checked
from .paced import USUAL_DELAY, PacedStore

_LOGGER = logging.getLogger(__name__)

VERSION = 1
KEY = f"{DOMAIN}.mirrors"
SOON, LATER = 1, USUAL_DELAY

type Record = dict[str, Any]


@dataclass(eq=False, slots=True)
class Request:
    """An action that waits for its meter."""

    id: str
    action: str
    data: dict[str, Any]
    expires_at: float
    in_doubt: bool = False
    """It may have reached the meter, and must not do so twice."""
    routine: bool = False
    """Nobody asked for it, so nobody is told how it ends."""


class MirrorStore:
    def __init__(self, hass: HomeAssistant) -> None:
        self.mirrors = Mirrors()
        self.tunnels = Tunnels()
        self.requests: dict[MeterId, list[Request]] = {}
        self._store = PacedStore(hass, VERSION, KEY, self._data, private=True)
        self._damaged: Record = {}

    async def async_load(self) -> None:
        stored = as_records(await self._store.async_load(), KEY)
        self._damaged = as_records(stored.get("damaged"), KEY)
        sections: dict[str, Callable[[MeterId, Any], object]] = {
            "mirrors": lambda owner, each: self.mirrors.add(_mirror(owner, each)),
            "farewells": lambda owner, each: self.mirrors.farewells.update(
                {owner: checked(int(each))}
            ),
            "requests": lambda owner, each: self.requests.update(
                {owner: [_request(record) for record in each]}
            ),
            "tunnels": lambda owner, each: self.tunnels.restore(
                [checked(Tunnel(owner, *record)) for record in each]
            ),
        }
        for section, restore in sections.items():
            for key, record in as_records(stored.get(section), KEY).items():
                try:
                    restore(MeterId.parse(key), record)
                except DAMAGE:
                    _LOGGER.exception("Setting aside a damaged record of %s", key)
                    self._damaged[f"{section}-{key}-{time.time():.0f}"] = record

    @callback
    def save_in(self, delay: int = SOON) -> None:
        self._store.save_in(delay)

    async def async_save(self) -> None:
        await self._store.async_save_now()

    async def async_remove(self) -> None:
        await self._store.async_remove()

    def _data(self) -> dict[str, Record]:
        tunnels: Record = {}
        for each in self.tunnels:
            tunnels.setdefault(str(each.owner), []).append(list(each[1:]))
        return {
            "mirrors": {str(each.owner): _encode(each) for each in self.mirrors},
            "farewells": {
                str(owner): each for owner, each in self.mirrors.farewells.items()
            },
            "requests": {
                str(owner): [asdict(each) for each in requests]
                for owner, requests in self.requests.items()
                if requests
            },
            "tunnels": tunnels,
            "damaged": self._damaged,
        }


def _encode(mirror: Mirror) -> Record:
    return {
        "profile": mirror.profile,
        "endpoint": mirror.endpoint,
        "scheme": _encode_scheme(mirror.scheme),
        "custom": mirror.custom and _encode_scheme(mirror.custom),
        "two_way": mirror.two_way,
        "sends_flags": mirror.sends_flags,
        "reporting_interval": mirror.reporting_interval,
        "last_report": mirror.last_report,
        "values": [
            [cluster, encode_records([record]).hex(), at]
            for cluster, held in mirror.values.items()
            for record, at in held.values()
        ],
        "pushes": dict(mirror.pushes),
        "money": mirror.money and list(mirror.money),
    }


def _encode_scheme(scheme: Scheme) -> Record:
    return {
        "id": scheme.id,
        "order": scheme.order,
        "allocations": {
            str(word): [each and list(each) for each in commands]
            for word, commands in scheme.allocations.items()
        },
    }


def _scheme(record: Record) -> Scheme:
    allocations = {
        int(word): tuple(each and CommandId(*each) for each in commands)
        for word, commands in record["allocations"].items()
    }
    return Scheme(int(record["id"]), int(record["order"]), allocations)


def _mirror(owner: MeterId, record: Record) -> Mirror:
    mirror = Mirror(
        owner,
        int(record["profile"]),
        int(record["endpoint"]),
        scheme=_scheme(record["scheme"]),
        custom=record["custom"] and _scheme(record["custom"]),
        two_way=record["two_way"],
        sends_flags=record["sends_flags"],
        reporting_interval=record["reporting_interval"],
        last_report=record["last_report"],
        pushes={
            name: int(told) for name, told in record["pushes"].items() if name in PUSHES
        },
        money=record["money"] and Money(*record["money"]),
    )
    # The values are kept as the meter's own bytes, so any that decodes is sound.
    checked(mirror)
    for cluster, data, at in record["values"]:
        (value,) = decode_records(bytes.fromhex(data))
        held = mirror.values.setdefault(checked(int(cluster)), {})
        held[value.id] = Reported(value, checked(float(at)))
    return mirror


def _request(record: Record) -> Request:
    request = Request(**record)
    request.expires_at = float(request.expires_at)
    return checked(request)
