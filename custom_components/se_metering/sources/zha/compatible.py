"""The one way into ZHA's code, so that a renamed import is a repair and no crash."""

from typing import TYPE_CHECKING, Any

from homeassistant.config_entries import ConfigFlowResult

from .base import INCOMPATIBLE, ZhaBase

__all__ = ["AddMeterSteps", "SetupSteps", "Zha"]

try:
    from .flows.setup import AddMeterSteps, SetupSteps
    from .parts import Zha
except ImportError as error:
    _MISSING = ".".join(filter(None, (error.name, error.name_from)))

    if not TYPE_CHECKING:

        class Zha(ZhaBase):
            missing = staticmethod(lambda: [_MISSING])

        class AddMeterSteps:
            async def async_step_user(self, user_input: Any = None) -> ConfigFlowResult:
                placeholders = {"missing": _MISSING}
                return self.async_abort(
                    reason=INCOMPATIBLE, description_placeholders=placeholders
                )

        class SetupSteps(AddMeterSteps):
            pass
