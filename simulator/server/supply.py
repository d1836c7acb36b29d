"""The contactor or valve, its remote control and its load limit."""

from collections import deque
from functools import partial

from custom_components.se_metering.protocol.attributes import (
    DEMAND,
    DEMAND_LIMIT,
    STATUS,
    SUPPLY_STATUS,
)
from custom_components.se_metering.protocol.clock import NEVER, NOW
from custom_components.se_metering.protocol.commands import (
    ACKNOWLEDGE_REQUIRED,
    ChangeSupply,
    LocalChangeSupply,
    LocalSupplyStatus,
    ResetLoadLimitCounter,
    SetSupplyStatus,
    SetUncontrolledFlowThreshold,
    SupplyStatusResponse,
)
from custom_components.se_metering.protocol.enums import (
    RequiredSupplyState,
    SupplyStatus,
)
from custom_components.se_metering.protocol.zcl import Status

from ..attributes import Source
from ..cluster import Cluster
from ..request import Request
from ..timers import Timer
from .alarms import Alarms
from .part import Part

ARM_DURATION, LIMIT_STATE, LIMIT_COUNTER = 0x0604, 0x0605, 0x0606
TAMPER_STATE, DEPLETION_STATE, FLOW_STATE = 0x0607, 0x0608, 0x0609
PROPOSED_TIME, PROPOSED_STATUS = 0x0B00, 0x0B01
FLOW_SETTINGS = range(0x0B10, 0x0B16)
SERVICE_DISCONNECT = 0x40
TAMPER_DETECT, LIMIT_EXCEEDED, LIMIT_OK, LOAD_LIMIT_CUT = 0x02, 0x86, 0x87, 0x93
LIMIT_CHECK_INTERVAL = 10


class Supply(Part):
    """Switches the supply. While it is cut the demand is zero; totals run on."""

    def __init__(
        self, cluster: Cluster, alarms: Alarms | None = None, provider_id: int = 0
    ) -> None:
        super().__init__(cluster)
        self.provider_id = provider_id
        self.allows_remote_reconnection = True
        self.pending: ChangeSupply | None = None
        self._alarms = alarms
        self._obeyed: deque[tuple[int, ChangeSupply]] = deque(maxlen=16)
        self._timer: Timer | None = None
        self._demand: Source | None = None
        self._overloaded_since: int | None = None
        self.support(
            {SUPPLY_STATUS: SupplyStatus.ON, LIMIT_COUNTER: 0}
            | {PROPOSED_TIME: NEVER, PROPOSED_STATUS: SupplyStatus.ON}
            | {LIMIT_STATE: RequiredSupplyState.OFF_ARMED}
            | dict.fromkeys(
                (TAMPER_STATE, DEPLETION_STATE, FLOW_STATE),
                RequiredSupplyState.UNCHANGED,
            )
            | dict(zip(FLOW_SETTINGS, (0, 0, 1, 1, 0, 0), strict=True))
        )
        self.handle(ChangeSupply, self._change)
        self.handle(LocalChangeSupply, self._change_locally)
        self.handle(SetSupplyStatus, self._set_policy)
        self.handle(ResetLoadLimitCounter, self._reset_counter)
        self.handle(SetUncontrolledFlowThreshold, self._set_threshold)

    @property
    def status(self) -> SupplyStatus:
        """The state of the contactor."""
        return SupplyStatus(self.number(SUPPLY_STATUS))

    def switch(self, status: int) -> None:
        """Move the contactor, as the utility or the button on the meter would."""
        cluster, cut = self.cluster, status != SupplyStatus.ON
        cluster[SUPPLY_STATUS] = int(status)
        cluster[STATUS] = (
            self.number(STATUS) & ~SERVICE_DISCONNECT | SERVICE_DISCONNECT * cut
        )
        if cut and self._demand is None and DEMAND in cluster:
            self._demand, cluster[DEMAND] = cluster.attributes[DEMAND].source, 0
        elif not cut and self._demand is not None:
            cluster[DEMAND], self._demand = self._demand, None

    def tamper(self) -> None:
        """Notice tampering, and do what the policy says."""
        self._alarm(TAMPER_DETECT)
        self._follow_policy(TAMPER_STATE)

    def limit_load(self, limit: int, seconds: int = 60) -> None:
        """Follow the policy once the demand has been above `limit` for so long."""
        self.cluster[DEMAND_LIMIT], self.cluster[ARM_DURATION] = limit, seconds
        self.node.timers.every(LIMIT_CHECK_INTERVAL, self._check_load)

    def _check_load(self) -> None:
        since = self._overloaded_since
        if self.number(DEMAND) <= self.number(DEMAND_LIMIT):
            self._overloaded_since = None
            if since is not None:
                self._alarm(LIMIT_OK)
        elif since is None:
            self._overloaded_since = self.now()
            self.cluster[LIMIT_COUNTER] = min(self.number(LIMIT_COUNTER) + 1, 0xFE)
            self._alarm(LIMIT_EXCEEDED)
        elif self.now() - since >= self.number(ARM_DURATION):
            self._follow_policy(LIMIT_STATE)
            if self.status is not SupplyStatus.ON:
                self._alarm(LOAD_LIMIT_CUT)

    def _follow_policy(self, attribute: int) -> None:
        if (state := self.number(attribute)) != RequiredSupplyState.UNCHANGED:
            self.switch(state)

    def _alarm(self, code: int) -> None:
        if self._alarms:
            self._alarms.raise_alarm(code)

    def _change(self, command: ChangeSupply, request: Request) -> int | None:
        at, status = command.implementation_date_time, command.proposed_supply_status
        if command.provider_id != self.provider_id:
            return Status.NOT_AUTHORIZED
        # A real meter's radio would have dropped this copy of a frame.
        if (copy := (request.message.sequence, command)) in self._obeyed:
            request.ignore()
            return None
        self._obeyed.append(copy)
        if at == NEVER:
            pending = self.pending
            if pending is None or pending.issuer_event_id != command.issuer_event_id:
                return Status.NOT_FOUND
            self._propose(None)
            return None
        if status not in SupplyStatus or NOW < at < self.now():
            return Status.INVALID_VALUE
        if status == SupplyStatus.ON and not self.allows_remote_reconnection:
            return Status.NOT_AUTHORIZED
        if at != NOW:
            self._propose(command)
            self._timer = self.node.timers.later(
                at - self.now(), partial(self._when_due, command, request.sender)
            )
        elif response := self._carry_out(command):
            request.reply(response.ID, response.encode())
        return None

    def _propose(self, command: ChangeSupply | None) -> None:
        if self._timer:
            self._timer.cancel()
        self.pending = command
        if command:
            self.cluster[PROPOSED_STATUS] = command.proposed_supply_status
        self.cluster[PROPOSED_TIME] = (
            command.implementation_date_time if command else NEVER
        )

    def _when_due(self, command: ChangeSupply, sender: tuple[int, int]) -> None:
        self._propose(None)
        if response := self._carry_out(command):
            self.cluster.send(response.ID, response.encode(), to=sender)

    def _carry_out(self, command: ChangeSupply) -> SupplyStatusResponse | None:
        self.switch(command.proposed_supply_status)
        if not command.supply_control_bits & ACKNOWLEDGE_REQUIRED:
            return None
        return SupplyStatusResponse(
            command.provider_id,
            command.issuer_event_id,
            command.implementation_date_time,
            self.status,
        )

    def _change_locally(self, command: LocalChangeSupply, _: Request) -> int | None:
        if command.proposed_supply_status not in LocalSupplyStatus:
            return Status.INVALID_VALUE
        if self.status is SupplyStatus.OFF:
            return Status.NOT_AUTHORIZED
        self.switch(command.proposed_supply_status)
        return None

    def _set_policy(self, command: SetSupplyStatus, _: Request) -> int | None:
        states = {
            TAMPER_STATE: command.supply_tamper_state,
            DEPLETION_STATE: command.supply_depletion_state,
            FLOW_STATE: command.supply_uncontrolled_flow_state,
            LIMIT_STATE: command.load_limit_supply_state,
        }
        if not all(state in RequiredSupplyState for state in states.values()):
            return Status.INVALID_VALUE
        for attribute, state in states.items():
            self.cluster[attribute] = state
        return None

    def _reset_counter(self, command: ResetLoadLimitCounter, _: Request) -> int | None:
        if command.provider_id != self.provider_id:
            return Status.NOT_AUTHORIZED
        self.cluster[LIMIT_COUNTER] = 0
        return None

    def _set_threshold(
        self, command: SetUncontrolledFlowThreshold, _: Request
    ) -> int | None:
        if command.provider_id != self.provider_id:
            return Status.NOT_AUTHORIZED
        if not (command.multiplier and command.divisor):
            return Status.INVALID_VALUE
        values = (
            command.uncontrolled_flow_threshold,
            command.unit_of_measure,
            command.multiplier,
            command.divisor,
            command.stabilisation_period,
            command.measurement_period,
        )
        for attribute, value in zip(FLOW_SETTINGS, values, strict=True):
            self.cluster[attribute] = value
        return None
