.meter: &meter
  entity: &events
    domain: event
    device_class: meter

supply_changed:
  target: *meter
  fields:
    status:
      selector:
        select:
          translation_key: supply_status
          multiple: true
          options: ["on", off_armed, "off"]

alarm:
  target: *meter
  fields:
    alarm:
      selector:
        select:
          translation_key: alarm
          multiple: true
          sort: true
          options: [
            alarm_register_cleared, alarm_status_register_changed, battery_cover_removed, battery_failure,
            battery_warning, burst_detect, burst_flow, check_meter, clock_adjusted_backward, clock_adjusted_forward,
            clock_invalid, comms_using_unauthenticated_component, continuous_flow, current_no_voltage,
            disconnect_due_to_load_limit, dst_disabled, dst_enabled, electric_tamper_detect,
            error_register_cleared, event_log_cleared, excess_flow, extended_alarm_status_register_changed,
            fast_polling_end, fast_polling_start, flow_sensor, flow_sensor_air_detect,
            flow_sensor_communication_error, flow_sensor_measurement_fault, flow_sensor_reverse_flow,
            frequency_too_high_l1, frequency_too_high_l2, frequency_too_high_l3, frequency_too_low_l1,
            frequency_too_low_l2, frequency_too_low_l3, ground_fault, han_communication_error,
            high_voltage_l1, high_voltage_l2, high_voltage_l3, incorrect_polarity,
            inlet_temperature_sensor_fault, leak_detect, limit_threshold_changed, limit_threshold_exceeded,
            low_battery, low_pressure, low_voltage_l1, low_voltage_l2, low_voltage_l3,
            manufacturer_specific_a, manufacturer_specific_b, manufacturer_specific_c,
            manufacturer_specific_d, manufacturer_specific_e, manufacturer_specific_f,
            manufacturer_specific_g, manufacturer_specific_h, manufacturer_specific_i,
            maximum_demand_exceeded, measurement_software_changed, measurement_system_error,
            meter_cover_removed, meter_fraud_attempt, moisture_detected, no_signature, nv_memory_error,
            outlet_temperature_sensor_fault, over_current_l1, over_current_l2, over_current_l3, over_voltage,
            peak_day_notice, pipe_empty, power_factor_below_threshold, power_failure, power_loss, power_quality,
            pressure_too_high, pressure_too_low, profile_cleared, program_memory_error, ram_error,
            reporting_interval_changed, reverse_flow, sampling_buffer_cleared, service_disconnect,
            strong_magnetic_field, subscribed_power_exceeded, supply_connect_failure, supply_disconnect_failure,
            supply_status_register_changed, tamper_detect, temperature_exceeded, temperature_sensor,
            terminal_cover_removed, tilt_tamper, unauthorised_action_from_han, under_voltage,
            unexpected_clock_change, unexpected_hardware_reset, unexpected_program_execution,
            unusual_han_traffic, watchdog_error, wrong_signature]

meter_silent:
  target: *meter

tier_changed:
  target: *meter
  fields:
    tier: &tier
      example: 1
      selector:
        text:
    previous: *tier

demand_near_limit: &demand
  target:
    entity:
      - *events
      - domain: sensor
        device_class: [power, apparent_power]
  fields:
    percent:
      required: true
      default: 90
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    for:
      required: true
      default: "00:00:00"
      selector:
        duration:
    basis:
      required: true
      default: now
      selector:
        select:
          translation_key: demand_basis
          options: [now, window]
    limit:
      selector:
        number: {min: 0, step: any, mode: box, unit_of_measurement: kW}

demand_back_below: *demand
