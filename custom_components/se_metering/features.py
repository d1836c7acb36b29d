"""Every feature, in the order in which they start."""

from .attribute_entities import AttributeEntities
from .event import Events
from .feature import Feature

FEATURES: tuple[type[Feature], ...] = (
    AttributeEntities,
    Events,
)
