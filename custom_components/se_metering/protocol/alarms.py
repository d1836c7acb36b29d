"""Metering alarms: their codes, their masks and the command that carries them."""

from functools import cache

from .codec import U8, U16, ToClient
from .enums import STATUS_BITS, Commodity

ALARMS_CLUSTER = 0x0009


class Alarm(ToClient, cluster=ALARMS_CLUSTER, id=0x00):
    alarm_code: U8
    cluster_id: U16


# Runs of consecutive codes, by their first. Codes 0 to 7 are the bits of Status.
_RUNS = {
    0x08: """
        meter_cover_removed meter_cover_closed strong_magnetic_field
        no_strong_magnetic_field battery_failure program_memory_error ram_error
        nv_memory_error low_voltage_l1 high_voltage_l1 low_voltage_l2 high_voltage_l2
        low_voltage_l3 high_voltage_l3 over_current_l1 over_current_l2 over_current_l3
        frequency_too_low_l1 frequency_too_high_l1 frequency_too_low_l2
        frequency_too_high_l2 frequency_too_low_l3 frequency_too_high_l3 ground_fault
        electric_tamper_detect incorrect_polarity current_no_voltage under_voltage
        over_voltage normal_voltage power_factor_below_threshold
        power_factor_above_threshold terminal_cover_removed terminal_cover_closed
    """,
    0x30: """
        burst_detect pressure_too_low pressure_too_high
        flow_sensor_communication_error flow_sensor_measurement_fault
        flow_sensor_reverse_flow flow_sensor_air_detect pipe_empty
    """,
    0x50: """
        inlet_temperature_sensor_fault outlet_temperature_sensor_fault
    """,
    0x60: """
        tilt_tamper battery_cover_removed battery_cover_closed excess_flow
        tilt_tamper_ended
    """,
    0x70: """
        measurement_system_error watchdog_error supply_disconnect_failure
        supply_connect_failure measurement_software_changed dst_enabled dst_disabled
        clock_adjusted_backward clock_adjusted_forward clock_invalid
        han_communication_error han_communication_ok meter_fraud_attempt power_loss
        unusual_han_traffic unexpected_clock_change
        comms_using_unauthenticated_component error_register_cleared
        alarm_register_cleared unexpected_hardware_reset unexpected_program_execution
        event_log_cleared limit_threshold_exceeded limit_threshold_ok
        limit_threshold_changed maximum_demand_exceeded profile_cleared
        sampling_buffer_cleared battery_warning wrong_signature no_signature
        unauthorised_action_from_han fast_polling_start fast_polling_end
        reporting_interval_changed disconnect_due_to_load_limit
        supply_status_register_changed alarm_status_register_changed
        extended_alarm_status_register_changed
    """,
    0xB0: " ".join(f"manufacturer_specific_{letter}" for letter in "abcdefghi"),
}

MASKS = {
    0x0800: range(0x10),
    0x0801: range(0x10, 0x30),
    0x0802: range(0x30, 0x40),
    0x0803: range(0x40, 0x50),
    0x0804: range(0x50, 0x60),
    0x0805: range(0x60, 0x70),
    0x0806: range(0x70, 0xA0),
    0x0807: range(0xB0, 0xC0),
}
"""The codes that the bits of each mask attribute enable, from bit 0."""

ENDS = {
    "meter_cover_closed": ("meter_cover_removed",),
    "no_strong_magnetic_field": ("strong_magnetic_field",),
    "normal_voltage": ("under_voltage", "over_voltage"),
    "power_factor_above_threshold": ("power_factor_below_threshold",),
    "terminal_cover_closed": ("terminal_cover_removed",),
    "battery_cover_closed": ("battery_cover_removed",),
    "tilt_tamper_ended": ("tilt_tamper",),
    "han_communication_ok": ("han_communication_error",),
    "limit_threshold_ok": ("limit_threshold_exceeded",),
}
"""Codes that say that other alarms are over."""


@cache
def alarm_names(commodity: Commodity) -> dict[int, str]:
    """The name of each code, for a meter of this commodity."""
    names = STATUS_BITS[commodity] | {
        code: name
        for first, run in _RUNS.items()
        for code, name in enumerate(run.split(), first)
    }
    return dict(sorted(names.items()))


def mask_of(code: int) -> tuple[int, int]:
    """Return the attribute that enables an alarm, and the alarm's bit as a value."""
    return next(
        (attribute, 1 << codes.index(code))
        for attribute, codes in MASKS.items()
        if code in codes
    )
