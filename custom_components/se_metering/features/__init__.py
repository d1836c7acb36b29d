"""What a user gets from any meter, whatever its source."""

from ..runtime.hub import Parts
from .attributes.feature import AttributeEntities
from .attributes.rows import AttributeRows
from .automations.blueprints import Blueprints
from .backfill.feature import History
from .bill.feature import Bills
from .card.feature import Card
from .commands.feature import Actions
from .commands.operations import Operations
from .demand.feature import Demands
from .dial import Dial
from .earlier_prices import EarlierPrices
from .events import Events
from .flow_alarms import FlowAlarms
from .handover.feature import Handovers
from .handover.replacing import Replacements
from .linky import Linkys
from .loads.feature import Loads
from .past.feature import Past
from .pulses import Pulses
from .tariffs.feature import Tariffs
from .tier import Tiers
from .totals.counter import Counters
from .totals.discontinuities import Discontinuities
from .totals.feature import Totals
from .totals.habits import Habits
from .totals.mismatches import Mismatches
from .totals.missing_scales import MissingScales
from .totals.protecting import Protections
from .totals.unit_changes import UnitChanges
from .utility.feature import Utility

FEATURES: Parts = {
    AttributeEntities: (),
    AttributeRows: (),
    Events: (),
    Demands: (),
    Tiers: (),
    Linkys: (),
    Pulses: (),
    FlowAlarms: (),
    Loads: (),
    Operations: (),
    Actions: (Operations,),
    Blueprints: (),
    Totals: (),
    Protections: (Totals,),
    Handovers: (Totals,),
    Replacements: (Handovers,),
    Discontinuities: (),
    Counters: (),
    Habits: (),
    UnitChanges: (),
    MissingScales: (),
    Mismatches: (),
    Dial: (),
    Tariffs: (Tiers,),
    Bills: (Tariffs,),
    History: (Tariffs, Bills),
    EarlierPrices: (Tariffs, Bills, History),
    Utility: (Tariffs,),
    Past: (),
    Card: (Operations, History, Past),
}
