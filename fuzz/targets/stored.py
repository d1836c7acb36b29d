"""Each stored file, damaged, then loaded, used and saved again."""

from collections import deque
from collections.abc import Callable, Coroutine, Iterator
from contextlib import suppress
from functools import cache
import json
from pathlib import Path
from tempfile import TemporaryDirectory
from types import SimpleNamespace
from typing import Any
from zlib import crc32

from homeassistant.exceptions import UnsupportedStorageVersionError

from custom_components.se_metering.features.backfill import store as history
from custom_components.se_metering.features.backfill.store import IntervalStore
from custom_components.se_metering.features.handover import store as takeovers
from custom_components.se_metering.features.tariffs.record import PriceRecord
from custom_components.se_metering.features.tariffs.store import TariffStore
from custom_components.se_metering.features.tariffs.terms import Pricer, Terms
from custom_components.se_metering.history.billing import BilledTotal
from custom_components.se_metering.history.log import ScaleChange
from custom_components.se_metering.history.prices import Price
from custom_components.se_metering.history.series import Channel, Run
from custom_components.se_metering.meter.shown import shown_time
from custom_components.se_metering.protocol.enums import UnitOfMeasure
from custom_components.se_metering.protocol.scale import Dimension, Scale
from custom_components.se_metering.sources.zha.esi import (
    key_establishment as certificates,
)
from custom_components.se_metering.sources.zha.mirror import store as mirrors
from custom_components.se_metering.storage.journal import NewerFormatError
from simulator.authority import Authority

from ..edits import CHOICES, count_places, edited
from ..pieces import join, split
from ..world import FILES, NO_HASS, START, play
from . import esi, meter

MAX_SIZE = 200
STEPS = 60_000, 1500
MEMORY = 500_000, 2000

_SCALE = Scale(UnitOfMeasure(0), 1, 1000)
_CHANNEL = Channel.CONSUMPTION_DELIVERED
_RUN = Run(int(START), 1800, [1, 2, 3], _SCALE, uncertain=True)
_INTERVALS = f"{_CHANNEL}/2026-06.log"
_SERIES = f"{meter.METER_ID.slug}_cost"
_BAND = {"from": "16:00", "to": "21:00", "days": ["mon"], "months": [6], "price": 1}
_CERTIFICATES = f".storage/{certificates.KEY}"
_BYTES = 0x80
"""In the first byte: the rest is a file's content, not a list of edits."""


async def _load_and_save() -> None:
    await (stores := meter.Stores()).load()
    meter.Scene(stores, deque())
    await stores.save()
    await _use_tariffs()
    for kind in (mirrors.MirrorStore, history.HistoryStore, takeovers.HandoverStore):
        await (store := kind(NO_HASS)).async_load()
        if isinstance(store, history.HistoryStore):
            store.get(meter.METER_ID)
        await store.async_save()


async def _use_meter() -> None:
    stores = meter.Stores()
    await stores.load()
    await meter.Scene(stores, split(meter.a_full_day())).act()


async def _use_mirrors() -> None:
    store = mirrors.MirrorStore(NO_HASS)
    await store.async_load()
    for requests in store.requests.values():
        for each in requests:
            assert isinstance(each.data, dict)
            shown_time(each.expires_at)
    await esi.serve(store, esi.a_full_day())


async def _use_history() -> None:
    store = history.HistoryStore(NO_HASS)
    await store.async_load()
    state = store.get(meter.METER_ID)
    for each in state.channels.values():
        each.misses += 1
        each.complete_until = max(each.complete_until, each.checked_at + each.seconds)
    if state.scale:
        state.scale.apply(1)
    await store.async_save()


async def _use_tariffs() -> tuple[TariffStore, PriceRecord]:
    tariffs, record = TariffStore(NO_HASS), PriceRecord(NO_HASS)
    for each in (stores := (tariffs, record)):
        await each.async_load()
    terms = Terms(meter.METER_ID, tariffs.tariffs("electricity"), [])
    with suppress(ArithmeticError):
        Pricer(record, START, START + 86400).quoted(terms, BilledTotal.COST)
    for each in stores:
        await each.async_save()
    return tariffs, record


async def _use_takeovers() -> None:
    store = takeovers.HandoverStore(NO_HASS)
    await store.async_load()
    assert all(isinstance(each.entity_id, str) for each in store.handovers)
    await store.async_save()


def _use_folder(folder: Path) -> None:
    hass: Any = SimpleNamespace(config=SimpleNamespace(path=folder.joinpath))
    # A newer release's file is refused, so that it is not overwritten.
    with suppress(UnsupportedStorageVersionError):
        certificates.CertificateStore(hass).load()
    store = IntervalStore(folder, lambda _: None)
    with suppress(NewerFormatError):
        store.add(_CHANNEL, [_RUN._replace(start=_RUN.start + 3600)])
        for run in store.runs(_CHANNEL):
            run.scale.apply(sum(run.counts))


def _user_of(key: str) -> Callable[[], Coroutine[Any, Any, None]]:
    return {
        "mirrors": _use_mirrors,
        "history": _use_history,
        "takeovers": _use_takeovers,
    }.get(key.partition(".")[2], _use_meter)


async def _write_stores() -> None:
    await _use_meter()
    queue = mirrors.MirrorStore(NO_HASS)
    request = mirrors.QueuedAction("1", "get_profile", {"count": 1}, START + 60)
    queue.requests[meter.METER_ID] = [request]
    queue.mirrors.pending_removals[meter.METER_ID._replace(endpoint=2)] = 161
    await esi.serve(queue, esi.a_full_day())

    imports = history.HistoryStore(NO_HASS)
    state = imports.get(meter.METER_ID)
    state.channels[_CHANNEL] = history.ChannelState(history.LogKind.PROFILE)
    state.scale, state.scale_change = _SCALE, ScaleChange(_SCALE, 1, 2)
    await imports.async_save()

    tariffs, record = await _use_tariffs()
    tariff = {"price_unit": "kwh", "bands": [_BAND], "vat_percent": 21}
    tariffs.timeline("electricity").tariffs = [(START - 60, tariff)]
    record.latest[_SERIES] = [(START, Price(0.3, Dimension.ENERGY))]
    await tariffs.async_save()
    await record.async_save()

    taken = takeovers.HandoverStore(NO_HASS)
    names = ("sensor.a", "sensor.b", "sensor.c")
    taken.handovers = [
        takeovers.Handover(
            str(meter.METER_ID), 0, *names, False, ("zha", "id"), left_at=3
        )
    ]
    await taken.async_save()


@cache
def _documents() -> dict[str, Any]:
    """Sound content by the Store's key or the file's path, as we write it."""
    FILES.clear()
    play(_write_stores)
    documents = dict(FILES)
    with TemporaryDirectory() as name:
        folder = Path(name)
        store = IntervalStore(folder, lambda _: None)
        store.add(_CHANNEL, [_RUN])
        lines = (folder / _INTERVALS).read_text().splitlines()
        documents[_INTERVALS] = [json.loads(line.partition(" ")[2]) for line in lines]
        hass: Any = SimpleNamespace(config=SimpleNamespace(path=folder.joinpath))
        certificates.CertificateStore(hass).save({1: Authority().issue("00" * 8)})
        documents[_CERTIFICATES] = json.loads((folder / _CERTIFICATES).read_text())
    return documents


def _content(path: str, document: object) -> bytes:
    if path == _CERTIFICATES or not isinstance(document, list):
        return json.dumps(document).encode()
    lines = (json.dumps(each, separators=(",", ":")).encode() for each in document)
    return b"".join(b"%08x %b\n" % (crc32(line), line) for line in lines)


def run(data: bytes) -> None:
    documents, first = _documents(), int.from_bytes(data[:1])
    key = list(documents)[first % _BYTES % len(documents)]
    document = edited(documents[key], split(data[1:]))
    if "/" not in key:
        # Home Assistant itself deals with such a file if it is not JSON.
        FILES.clear()
        FILES[key] = document
        play(_load_and_save)
        # A number of the right type is believed, even a time in the year 300,000.
        with suppress(ArithmeticError, ValueError):
            play(_user_of(key))
        return
    with TemporaryDirectory() as name:
        (path := Path(name, key)).parent.mkdir()
        path.write_bytes(data[1:] if first & _BYTES else _content(key, document))
        _use_folder(Path(name))


def seeds() -> Iterator[bytes]:
    for number, (key, document) in enumerate(_documents().items()):
        yield bytes([number])
        if "/" in key:
            yield bytes([number | _BYTES]) + _content(key, document)[: MAX_SIZE - 1]
        for place in range(count_places(document)):
            yield bytes([number]) + join((place % CHOICES, place.to_bytes(2)))
