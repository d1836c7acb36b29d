"""The 29 commands of the Metering cluster, and the enumerations they use."""

from enum import IntEnum
from typing import Annotated

from .codec import (
    U8,
    U16,
    U24,
    U32,
    Bool,
    LengthPrefix,
    Struct,
    ToClient,
    ToServer,
    Utc,
)
from .datatypes import DataType
from .zcl import METERING_CLUSTER

GAP = 0xFFFFFF
"""An interval or a sample that the meter has no value for."""
NO_SAMPLE_ID = 0xFFFF
NO_MIRROR = 0xFFFF
ACKNOWLEDGE_REQUIRED = 0x01
MAX_FAST_POLL_MINUTES = 15


class IntervalChannel(IntEnum):
    CONSUMPTION_DELIVERED = 0
    CONSUMPTION_RECEIVED = 1
    REACTIVE_CONSUMPTION_DELIVERED = 2
    REACTIVE_CONSUMPTION_RECEIVED = 3


class SampleType(IntEnum):
    CONSUMPTION_DELIVERED = 0
    CONSUMPTION_RECEIVED = 1
    REACTIVE_CONSUMPTION_DELIVERED = 2
    REACTIVE_CONSUMPTION_RECEIVED = 3
    INSTANTANEOUS_DEMAND = 4


class GetProfileStatus(IntEnum):
    SUCCESS = 0
    UNDEFINED_INTERVAL_CHANNEL = 1
    INTERVAL_CHANNEL_NOT_SUPPORTED = 2
    INVALID_END_TIME = 3
    MORE_PERIODS_THAN_CAN_BE_RETURNED = 4
    NO_INTERVALS_AVAILABLE = 5


class LocalSupplyStatus(IntEnum):
    OFF_ARMED = 1
    ON = 2


class SnapshotSchedulePayload(Struct):
    snapshot_schedule_id: U8
    snapshot_start_time: Utc
    snapshot_schedule: U24
    snapshot_payload_type: U8
    snapshot_cause: U32


class SnapshotResponsePayload(Struct):
    snapshot_schedule_id: U8
    snapshot_schedule_confirmation: U8


class BitFieldAllocation(Struct):
    cluster_id: U16
    manufacturer_code: U16
    command_ids: Annotated[tuple[U8, ...], LengthPrefix()]


class ToMeter(ToServer, cluster=METERING_CLUSTER):
    """A command that the client sends."""


class GetProfile(ToMeter, id=0x00):
    interval_channel: U8
    end_time: Utc
    number_of_periods: U8


class RequestMirrorResponse(ToMeter, id=0x01):
    endpoint_id: U16


class MirrorRemoved(ToMeter, id=0x02):
    removed_endpoint_id: U16


class RequestFastPollMode(ToMeter, id=0x03):
    fast_poll_update_period: U8
    duration: U8


class ScheduleSnapshot(ToMeter, id=0x04):
    issuer_event_id: U32
    command_index: U8
    total_commands: U8
    schedules: tuple[SnapshotSchedulePayload, ...]


class TakeSnapshot(ToMeter, id=0x05):
    snapshot_cause: U32


class GetSnapshot(ToMeter, id=0x06):
    earliest_start_time: Utc
    latest_end_time: Utc
    snapshot_offset: U8
    snapshot_cause: U32


class StartSampling(ToMeter, id=0x07):
    issuer_event_id: U32
    start_sampling_time: Utc
    sample_type: U8
    sample_request_interval: U16
    max_number_of_samples: U16


class GetSampledData(ToMeter, id=0x08):
    sample_id: U16
    earliest_sample_time: Utc
    sample_type: U8
    number_of_samples: U16


class MirrorReportAttributeResponse(ToMeter, id=0x09):
    notification_scheme: U8
    notification_flags: tuple[U32, ...]


class ResetLoadLimitCounter(ToMeter, id=0x0A):
    provider_id: U32
    issuer_event_id: U32


class ChangeSupply(ToMeter, id=0x0B):
    provider_id: U32
    issuer_event_id: U32
    request_date_time: Utc
    implementation_date_time: Utc
    proposed_supply_status: U8
    supply_control_bits: U8


class LocalChangeSupply(ToMeter, id=0x0C):
    proposed_supply_status: U8


class SetSupplyStatus(ToMeter, id=0x0D):
    issuer_event_id: U32
    supply_tamper_state: U8
    supply_depletion_state: U8
    supply_uncontrolled_flow_state: U8
    load_limit_supply_state: U8


class SetUncontrolledFlowThreshold(ToMeter, id=0x0E):
    provider_id: U32
    issuer_event_id: U32
    uncontrolled_flow_threshold: U16
    unit_of_measure: U8
    multiplier: U16
    divisor: U16
    stabilisation_period: U8
    measurement_period: U16


class FromMeter(ToClient, cluster=METERING_CLUSTER):
    """A command that the meter sends."""


class GetProfileResponse(FromMeter, id=0x00):
    end_time: Utc
    status: U8
    profile_interval_period: U8
    intervals: Annotated[tuple[U24, ...], LengthPrefix()]
    """Newest first."""


class RequestMirror(FromMeter, id=0x01):
    pass


class RemoveMirror(FromMeter, id=0x02):
    pass


class RequestFastPollModeResponse(FromMeter, id=0x03):
    applied_update_period: U8
    fast_poll_mode_end_time: Utc


class ScheduleSnapshotResponse(FromMeter, id=0x04):
    issuer_event_id: U32
    confirmations: tuple[SnapshotResponsePayload, ...]


class TakeSnapshotResponse(FromMeter, id=0x05):
    snapshot_id: U32
    snapshot_confirmation: U8


class PublishSnapshot(FromMeter, id=0x06):
    snapshot_id: U32
    snapshot_time: Utc
    total_snapshots_found: U8
    command_index: U8
    total_commands: U8
    snapshot_cause: U32
    snapshot_payload_type: U8
    sub_payload: bytes


class GetSampledDataResponse(FromMeter, id=0x07):
    sample_id: U16
    sample_start_time: Utc
    sample_type: U8
    sample_request_interval: U16
    samples: Annotated[tuple[U24, ...], LengthPrefix(DataType.UINT16)]
    """Oldest first."""

    @property
    def values(self) -> list[int | None]:
        """The samples, with None for a gap. Only demand is signed."""
        sign = 0x800000 if self.sample_type == SampleType.INSTANTANEOUS_DEMAND else 0
        return [None if raw == GAP else (raw ^ sign) - sign for raw in self.samples]


class ConfigureMirror(FromMeter, id=0x08):
    issuer_event_id: U32
    reporting_interval: U24
    mirror_notification_reporting: Bool
    notification_scheme: U8


class ConfigureNotificationScheme(FromMeter, id=0x09):
    issuer_event_id: U32
    notification_scheme: U8
    notification_flag_order: U32


class ConfigureNotificationFlags(FromMeter, id=0x0A):
    issuer_event_id: U32
    notification_scheme: U8
    notification_flag_attribute_id: U16
    allocations: tuple[BitFieldAllocation, ...]


class GetNotifiedMessage(FromMeter, id=0x0B):
    notification_scheme: U8
    notification_flag_attribute_id: U16
    notification_flags: U32


class SupplyStatusResponse(FromMeter, id=0x0C):
    provider_id: U32
    issuer_event_id: U32
    implementation_date_time: Utc
    supply_status: U8


class StartSamplingResponse(FromMeter, id=0x0D):
    sample_id: U16
