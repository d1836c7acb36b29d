"""Every feature, in the order in which they start."""

from .actions.feature import Actions
from .attribute_entities import AttributeEntities
from .backfill.feature import History
from .card.feature import Card
from .esi_endpoint import EsiEndpoint
from .event import Events
from .feature import Feature
from .mirroring.feature import Mirroring
from .mirroring.tunnel import Tunneling
from .operations import Operations
from .smart_energy.base import SmartEnergy
from .smart_energy.clock import Clock
from .smart_energy.keys import KeyEstablishment
from .smart_energy.message import Messaging
from .smart_energy.price import Price
from .totals.discontinuities import Discontinuities
from .totals.jumps import Jumps
from .totals.mismatches import Mismatches
from .totals.takeover import Takeovers
from .totals.unit_changes import UnitChanges

FEATURES: tuple[type[Feature], ...] = (
    AttributeEntities,
    Events,
    Operations,
    Actions,
    Jumps,
    Discontinuities,
    UnitChanges,
    Mismatches,
    Takeovers,
    History,
    EsiEndpoint,
    Mirroring,
    Tunneling,
    SmartEnergy,
    Clock,
    Price,
    Messaging,
    KeyEstablishment,
    Card,
)
