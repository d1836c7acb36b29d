"""What the features of the Smart Energy clusters share."""

from collections.abc import Mapping
from contextlib import ExitStack
from functools import partial
from typing import Any

from homeassistant.components.sensor import SensorEntity
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant

from ..entity import MeterEntity
from ..esi_endpoint import EsiEndpoint
from ..feature import Feature
from ..hub import Hub
from ..meter.cleanup import Cleanup
from ..meter.errand import Errand
from ..meter.link import MeterId
from ..meter.meter import Meter
from ..radio.interviews import call_for_meters
from ..radio.link import ZhaLink
from ..storage.notes import NotesStore


class SmartEnergy(Feature):
    """Keeps the store, and finds the meters that ZHA lost before we came."""

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.store = NotesStore(hub.hass)

    @classmethod
    async def async_remove(cls, hass: HomeAssistant, entry: ConfigEntry) -> None:
        await NotesStore(hass).async_remove()

    async def async_start(self, stack: ExitStack) -> None:
        await self.store.async_load()
        stack.callback(self.hub.radio.attached.subscribe(self._on_attached))

    async def async_stop(self) -> None:
        await self.store.async_save()

    def _on_attached(self) -> None:
        if not self.store.has_searched:
            self.hub.entry.async_create_background_task(
                self.hass, self._search(), "search for meters"
            )

    async def _search(self) -> None:
        app = self.hub.radio.app
        self.store.has_searched = app is not None and await call_for_meters(app)
        self.store.save_later()

    def diagnostics(self, meter: Meter | None) -> Mapping[str, Any]:
        encryption = self.hub.radio.tap.encryption
        if meter:
            link = self.hub.zha_link(meter.id)
            on_profile = isinstance(link, ZhaLink) and not link.set_up_by_zha
            return {"smart_energy_profile": on_profile}
        return {
            "aps_encryption": {
                "radio_encrypts": encryption.can_send,
                "received_frames": "refused unless encrypted"
                if encryption.is_marked
                else "not checked: the radio does not say which were encrypted",
                "refused": encryption.refused,
            }
        }


class ClientFeature[E: Errand](Feature):
    """Gives each meter an errand on one cluster."""

    errand: type[E]

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self.errands: dict[MeterId, E] = {}

    async def async_start(self, stack: ExitStack) -> None:
        self.hub.radio.tap.follow(self.errand.CLUSTER)
        directory = self.hub.feature(EsiEndpoint).esi.directory
        stack.callback(directory.advertise(clients=[self.errand.CLUSTER]))

    def meter_added(self, meter: Meter, stack: Cleanup) -> None:
        store = self.hub.feature(SmartEnergy).store
        spawn = partial(
            self.hub.entry.async_create_background_task,
            self.hass,
            name=f"{self.errand.__name__} {meter.id}",
            eager_start=False,
        )
        errand = self.errands[meter.id] = self.errand(meter, store.get(meter.id), spawn)
        stack.callback(self.errands.pop, meter.id)
        stack.callback(errand.updated.subscribe(store.save_later))
        self.prepare(errand, stack)
        errand.start(stack)

    def prepare(self, errand: E, stack: Cleanup) -> None:
        """Before an errand starts."""


class ErrandSensor[E: Errand](MeterEntity, SensorEntity):
    def __init__(self, errand: E) -> None:
        super().__init__(errand.meter)
        self.errand = errand

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self.errand.updated.subscribe(self.refresh))
