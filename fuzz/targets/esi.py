"""A series of frames to what we serve: mirrors, tunnels and key establishment."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from types import SimpleNamespace
from typing import Any, cast

from zigpy.types import ZigbeePacket

from custom_components.se_metering.meter.link import MeterId
from custom_components.se_metering.protocol import cbke, tunneling, zcl
from custom_components.se_metering.protocol.cbke import (
    read_credentials,
    write_credentials,
)
from custom_components.se_metering.protocol.codec import decode_command
from custom_components.se_metering.protocol.datatypes import MalformedError
from custom_components.se_metering.protocol.key_establishment import (
    KEY_ESTABLISHMENT_CLUSTER,
)
from custom_components.se_metering.sources.zha.esi.key_exchange import Peer, Responder
from custom_components.se_metering.sources.zha.mirror.mirror import MIRRORED_CLUSTERS
from custom_components.se_metering.sources.zha.mirror.server import MirrorServer
from custom_components.se_metering.sources.zha.mirror.store import MirrorStore
from custom_components.se_metering.sources.zha.mirror.tunneling import Tunneling
from custom_components.se_metering.sources.zha.radio.esi import Esi, Incoming, Route
from simulator.authority import Authority

from ..pieces import Piece, join, reference_frames, split
from ..world import FILES, NO_HASS, play

MAX_SIZE = 1000
STEPS = 60_000, 600
MEMORY = 200_000, 1000

# The bits of a piece's choice: three for the cluster, then sender, endpoint, profile.
_CERTIFICATE_FILE = -1
_CLUSTERS = (
    *MIRRORED_CLUSTERS,
    zcl.METERING_CLUSTER,
    zcl.METERING_CLUSTER,
    tunneling.TUNNELING_CLUSTER,
    KEY_ESTABLISHMENT_CLUSTER,
    _CERTIFICATE_FILE,
)
_US, *_SENDERS = (f"02:5e:00:00:00:00:00:0{number}" for number in range(3))
_OUR_ENDPOINTS = (1, 160)
_PROFILES = (zcl.HOME_AUTOMATION_PROFILE, zcl.SMART_ENERGY_PROFILE)
_TO_THE_MIRROR = 0x10
_ENDPOINT = SimpleNamespace(in_clusters=[0x0702], out_clusters=[0x0702])


@cache
def _credentials(ieee: str = _US) -> dict[int, cbke.Credentials]:
    return {suite: Authority(suite).issue(ieee) for suite in cbke.SUITES}


class Server(Esi):
    """Our endpoints with no radio. Every reply must fit one frame."""

    def __init__(self, store: MirrorStore) -> None:
        self._store = store
        self._keys = Responder(_credentials, asyncio.create_task, lambda _: 3)
        store.mirrors.own_endpoints = _OUR_ENDPOINTS[1:]
        self.finders = []
        MirrorServer(self, store.mirrors).start()
        meters = {MeterId(each, 1): self._meter(MeterId(each, 1)) for each in _SENDERS}
        others: Any = SimpleNamespace(
            hass=NO_HASS, meters=meters, esi=self, radio=None, store=store
        )
        self._tunneling = Tunneling(hub=others, source=others, mirroring=others)

    def _meter(self, owner: MeterId) -> SimpleNamespace:
        def on_data(_kind: object, data: dict[str, int]) -> None:
            assert self._store.tunnels[data["tunnel_id"]].owner == owner

        return SimpleNamespace(events=SimpleNamespace(emit=on_data))

    def listen(
        self,
        clusters: Iterable[int],
        handler: Callable[[Incoming], None],
        ignores: object = None,
    ) -> None:
        self._to_mirrors = handler

    def next_sequence(self, ieee: str) -> int:
        return 0

    def reply(
        self,
        route: Route,
        cluster: int,
        frame: zcl.Frame,
        on_delivery: Callable[[], None] = lambda: None,
    ) -> None:
        assert len(frame.encode()) <= route.room(cluster) + zcl.HEADER_SIZE
        on_delivery()

    async def hear(self, choice: int, data: bytes) -> None:
        cluster, sender = _CLUSTERS[choice & 7], _SENDERS[choice >> 3 & 1]
        if cluster == _CERTIFICATE_FILE:
            _certificate_file(data)
            return
        try:
            frame = zcl.Frame.decode(data)
        except MalformedError:
            return
        if cluster == KEY_ESTABLISHMENT_CLUSTER:
            self._keys.receive(Peer(sender, _send, _tell, _install), frame)
        elif cluster == tunneling.TUNNELING_CLUSTER:
            self._tunnel(MeterId(sender, 1), frame)
        else:
            device: Any = SimpleNamespace(ieee=sender, non_zdo_endpoints=[_ENDPOINT])
            packet = SimpleNamespace(
                src_ep=1,
                dst=None,
                dst_ep=_OUR_ENDPOINTS[choice >> 4 & 1],
                profile_id=_PROFILES[choice >> 5 & 1],
                cluster_id=cluster,
                timestamp=None,
                replace=lambda **_: None,
            )
            self._to_mirrors(Incoming(self, device, cast(ZigbeePacket, packet), frame))
        await asyncio.sleep(0.1)

    def _tunnel(self, owner: MeterId, frame: zcl.Frame) -> None:
        with suppress(MalformedError):
            command = decode_command(tunneling.TUNNELING_CLUSTER, frame)
            self._tunneling.obey(owner, frame, command)


def _certificate_file(data: bytes) -> None:
    """A piece is too short for a whole file, so it stands between two sound lines."""
    first, _, last = write_credentials(_credentials()[1]).encode().splitlines()
    for text in (data, b"\n".join((first, data, last))):
        with suppress(MalformedError):
            read = read_credentials(text)
            written = text.replace(b"\0", b"").decode("latin-1").lower()
            assert read.certificate.data.hex() in written


def _tell(frame: zcl.Frame) -> None:
    assert len(frame.encode()) <= zcl.FRAME_SIZE


async def _send(frame: zcl.Frame) -> None:
    _tell(frame)


async def _install(key: bytes) -> None:
    raise AssertionError("A device was given a key without proving who it is")


async def serve(store: MirrorStore, data: bytes) -> None:
    server = Server(store)
    for piece in split(data):
        await server.hear(*piece)
    await store.async_save()


def run(data: bytes) -> None:
    FILES.clear()

    async def scene() -> None:
        await serve(MirrorStore(NO_HASS), data)
        # What was just written must be found sound.
        store = MirrorStore(NO_HASS)
        await store.async_load()
        await store.async_save()
        assert not FILES[store.key]["damaged"]

    play(scene)


def _piece(cluster: int, data: str, bits: int = _TO_THE_MIRROR) -> Piece:
    return _CLUSTERS.index(cluster) | bits, bytes.fromhex(data)


def a_full_day() -> bytes:
    """Leaves something in every part of the store."""
    return join(
        _piece(0x0000, "000000 1100", 0),
        _piece(0x0702, "090001", 0),
        _piece(0x0702, "090009 01000000 81 ffffff01"),
        _piece(0x0702, "09000a 02000000 81 0100 0207 0000 02 0b0c"),
        _piece(0x0702, "090008 03000000 080700 01 81"),
        _piece(0x0702, "08000a 0000 25 e80300000000 0603 18 01 feff 30 01"),
        _piece(0x0705, "08000a 0100 2b 10000000"),
        _piece(0x0702, "080000 0000 0100"),
        _piece(0x0702, "09000b 81 0100 01000000"),
        _piece(0x0702, "000000 0000 0603", _TO_THE_MIRROR | 0x08),
        _piece(0x0704, "010000 06 ffff 00 dc05", 0),
        _piece(0x0704, "010002 0000 cafe", 0),
    )


def seeds() -> Iterator[bytes]:
    yield (day := a_full_day())
    for odd in (f"f1 {'ff' * 16}", "39 0000c07f", "39 0000807f", "39 ffff7f7f"):
        yield day + join(_piece(0x0705, f"08000a 0100 {odd}"))
    yield day + join(_piece(0x0702, "090002"), _piece(0x0704, "010001 0000", 0))
    for cluster, data in reference_frames():
        if cluster in _CLUSTERS:
            yield join(_piece(0x0702, "090001", 0), _piece(cluster, data.hex()))
    for suite, theirs in _credentials(_SENDERS[0]).items():
        yield join((7, write_credentials(theirs).encode().splitlines()[1]))
        curve = theirs.certificate.suite.curve
        steps = (
            f"010000 0{suite}00 0a0a {theirs.certificate.data.hex()}",
            f"010101 {curve.compress(curve.generator).hex()}",
            f"010202 {'00' * 16}",
        )
        yield join(*(_piece(KEY_ESTABLISHMENT_CLUSTER, each, 0) for each in steps))
