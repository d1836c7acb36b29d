"""The pairing steps, which the config flow and "add meter" share."""

from abc import ABC, abstractmethod
import asyncio
from typing import Any, cast

from homeassistant.data_entry_flow import FlowContext, FlowHandler, FlowResult
from homeassistant.helpers.selector import TextSelector
import voluptuous as vol

from ..radio.endpoints import MeterEndpoint
from ..radio.gateway import Radio
from ..radio.install_codes import InvalidCodeError, JoinKey, parse_join_key
from ..radio.pairing import JOIN_WINDOW, PairingError, pair
from ..registry import zha_hub
from ..source import ZhaSource

SCHEMA = vol.Schema(
    {
        vol.Optional("install_code"): TextSelector(),
        vol.Optional("address"): TextSelector(),
    }
)


class PairingSteps[Context: FlowContext, Result: FlowResult[Any, Any], Handler](
    FlowHandler[Context, Result, Handler], ABC
):
    """Asks for the code, then shows the wait for the join and for the interview."""

    _typed: dict[str, Any] | None = None
    _pairing: asyncio.Task[list[MeterEndpoint] | str] | None = None
    _joined: asyncio.Task[None] | None = None
    _paired: list[MeterEndpoint]
    _failure: str | None = None

    @abstractmethod
    async def async_step_paired(
        self, user_input: dict[str, Any] | None = None
    ) -> Result:
        """Go on with `_paired`."""

    async def async_step_pair(self, user_input: dict[str, Any] | None = None) -> Result:
        errors = {}
        if self._failure:
            errors["base"], self._failure = self._failure, None
        elif user_input is not None:
            self._typed = user_input
            try:
                join_key = parse_join_key(
                    user_input.get("install_code", ""), user_input.get("address", "")
                )
            except InvalidCodeError as error:
                errors[error.field] = error.reason
            else:
                self._start(join_key)
                return await self.async_step_joining()
        schema = self.add_suggested_values_to_schema(SCHEMA, self._typed)
        return self.async_show_form(step_id="pair", data_schema=schema, errors=errors)

    async def async_step_joining(
        self, user_input: dict[str, Any] | None = None
    ) -> Result:
        assert self._pairing and self._joined  # noqa: PT018
        if not self._pairing.done():
            waiting = not self._joined.done()
            return self.async_show_progress(
                step_id="joining",
                progress_action="waiting" if waiting else "interviewing",
                progress_task=self._joined if waiting else self._pairing,
                description_placeholders={"minutes": str(JOIN_WINDOW // 60)},
            )
        outcome = self._pairing.result()
        if isinstance(outcome, str):
            self._failure = outcome
            return self.async_show_progress_done(next_step_id="pair")
        self._paired = outcome
        return self.async_show_progress_done(next_step_id="paired")

    def async_remove(self) -> None:
        """Closing the dialog closes the network."""
        if self._pairing:
            self._pairing.cancel()

    def _start(self, join_key: JoinKey | None) -> None:
        joined = asyncio.Event()

        async def wait_for_join() -> None:
            await joined.wait()

        create = self.hass.async_create_background_task
        self._joined = create(wait_for_join(), "se_metering join", eager_start=False)
        self._pairing = create(
            self._pair(join_key, joined), "se_metering pairing", eager_start=False
        )

    async def _pair(
        self, join_key: JoinKey | None, joined: asyncio.Event
    ) -> list[MeterEndpoint] | str:
        hub = zha_hub(self.hass)
        running = cast(ZhaSource, hub.source).radio if hub else None
        radio = running or Radio(self.hass)
        try:
            if running is None:
                radio.start()
            return await pair(radio, join_key, joined.set)
        except PairingError as error:
            return str(error)
        finally:
            joined.set()
            if running is None:
                radio.stop()
