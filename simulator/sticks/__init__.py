"""Virtual sticks, by the name of their radio type in ZHA."""

from .base import Stick
from .deconz import DeconzStick
from .ziggurat import ZigguratStick

STICKS: dict[str, type[Stick]] = {"ziggurat": ZigguratStick, "deconz": DeconzStick}
