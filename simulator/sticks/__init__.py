"""Virtual sticks, by the name of their radio type in ZHA."""

from .base import Stick
from .deconz import DeconzStick
from .ezsp import EzspStick
from .ziggurat import ZigguratStick
from .znp import ZnpStick

STICKS: dict[str, type[Stick]] = {
    stick.radio_type: stick
    for stick in (ZigguratStick, DeconzStick, EzspStick, ZnpStick)
}
