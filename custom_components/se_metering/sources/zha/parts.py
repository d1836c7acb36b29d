"""ZHA's source with the features that only its meters have."""

from typing import ClassVar

from ...features.commands.operations import Operations
from ...features.utility.feature import Utility
from ...meter.link import Link
from ...meter.meter import Meter
from ...runtime.actions import ActionCall
from ...runtime.hub import Parts
from .esi.key_establishment import KeyEstablishment
from .esi.smart_energy import SmartEnergy
from .mirror.actions import MirrorActions
from .mirror.feature import Mirroring
from .mirror.tunneling import Tunneling
from .radio.link import ZhaLink
from .source import ZhaSource


class Zha(ZhaSource):
    FEATURES: ClassVar[Parts] = {
        **ZhaSource.FEATURES,
        Mirroring: (ZhaSource, Operations),
        MirrorActions: (),
        Tunneling: (ZhaSource, Mirroring),
        SmartEnergy: (ZhaSource, Utility),
        KeyEstablishment: (ZhaSource,),
    }

    def link_to(self, meter: Meter, link: ZhaLink) -> Link:
        return self.hub.feature(Mirroring).link_to(meter, link)

    async def async_queue(self, call: ActionCall) -> str | None:
        return await self.hub.feature(Mirroring).async_queue(call)
