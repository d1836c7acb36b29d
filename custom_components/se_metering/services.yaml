# Generated from metadata/.
read_attributes:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    attributes:
      required: true
      example: '[current_summation_delivered, instantaneous_demand]'
      selector:
        select:
          multiple: true
          custom_value: true
          mode: dropdown
          options:
          - current_summation_delivered
          - current_summation_received
          - instantaneous_demand
          - supply_status
          - active_register_tier_delivered
          - status
          - demand_limit
          - unit_of_measure
          - multiplier
          - divisor
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
request_fast_poll:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    period:
      default: 5
      selector:
        number:
          min: 1
          max: 255
          mode: box
          unit_of_measurement: s
    duration:
      default: 15
      selector:
        number:
          min: 1
          max: 15
          unit_of_measurement: min
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_profile:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    channel:
      default: consumption_delivered
      selector:
        select:
          translation_key: sample_type
          mode: dropdown
          options:
          - consumption_delivered
          - consumption_received
          - reactive_consumption_delivered
          - reactive_consumption_received
    start:
      selector:
        datetime: {}
    end:
      selector:
        datetime: {}
    count:
      selector:
        number:
          min: 1
          max: 10000
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
take_snapshot:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    causes:
      selector:
        select:
          translation_key: snapshot_cause
          multiple: true
          options:
          - general
          - end_of_billing_period
          - end_of_block_period
          - change_of_tariff_information
          - change_of_price_matrix
          - change_of_block_thresholds
          - change_of_calorific_value
          - change_of_conversion_factor
          - change_of_calendar
          - critical_peak_pricing
          - manually_triggered_from_client
          - end_of_resolve_period
          - change_of_tenancy
          - change_of_supplier
          - change_of_meter_mode
          - debt_payment
          - scheduled_snapshot
          - ota_firmware_download
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_snapshots:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    start:
      selector:
        datetime: {}
    end:
      selector:
        datetime: {}
    causes:
      selector:
        select:
          translation_key: snapshot_cause
          multiple: true
          options:
          - general
          - end_of_billing_period
          - end_of_block_period
          - change_of_tariff_information
          - change_of_price_matrix
          - change_of_block_thresholds
          - change_of_calorific_value
          - change_of_conversion_factor
          - change_of_calendar
          - critical_peak_pricing
          - manually_triggered_from_client
          - end_of_resolve_period
          - change_of_tenancy
          - change_of_supplier
          - change_of_meter_mode
          - debt_payment
          - scheduled_snapshot
          - ota_firmware_download
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
schedule_snapshot:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    every:
      required: true
      default: 1
      selector:
        number:
          min: 1
          max: 1048575
          mode: box
    period_unit:
      required: true
      default: day
      selector:
        select:
          translation_key: period_unit
          options:
          - day
          - week
          - month
    wildcard:
      selector:
        select:
          translation_key: wildcard
          options:
          - start_of
          - end_of
          - not_used
    start:
      selector:
        datetime: {}
    payload_type:
      default: tou_delivered_no_billing
      selector:
        select:
          translation_key: payload_type
          options:
          - tou_delivered_no_billing
          - tou_received_no_billing
          - block_delivered_no_billing
          - block_received_no_billing
          - tou_delivered
          - tou_received
          - block_delivered
          - block_received
    causes:
      selector:
        select:
          translation_key: snapshot_cause
          multiple: true
          options:
          - general
          - end_of_billing_period
          - end_of_block_period
          - change_of_tariff_information
          - change_of_price_matrix
          - change_of_block_thresholds
          - change_of_calorific_value
          - change_of_conversion_factor
          - change_of_calendar
          - critical_peak_pricing
          - manually_triggered_from_client
          - end_of_resolve_period
          - change_of_tenancy
          - change_of_supplier
          - change_of_meter_mode
          - debt_payment
          - scheduled_snapshot
          - ota_firmware_download
    schedule_id:
      default: 1
      selector:
        number:
          min: 1
          max: 254
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
start_sampling:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    sample_type:
      required: true
      default: consumption_delivered
      selector:
        select:
          translation_key: sample_type
          options:
          - consumption_delivered
          - consumption_received
          - reactive_consumption_delivered
          - reactive_consumption_received
          - instantaneous_demand
    interval:
      required: true
      default: 60
      selector:
        number:
          min: 1
          max: 65534
          mode: box
          unit_of_measurement: s
    max_samples:
      required: true
      default: 60
      selector:
        number:
          min: 1
          max: 65534
          mode: box
    start:
      selector:
        datetime: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
stop_sampling:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    sample_id:
      required: true
      example: 2
      selector:
        number:
          min: 0
          max: 65534
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_samples:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    sample_id:
      required: true
      example: 2
      selector:
        number:
          min: 0
          max: 65534
          mode: box
    sample_type:
      selector:
        select:
          translation_key: sample_type
          options:
          - consumption_delivered
          - consumption_received
          - reactive_consumption_delivered
          - reactive_consumption_received
          - instantaneous_demand
    start:
      selector:
        datetime: {}
    count:
      selector:
        number:
          min: 1
          max: 10000
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
change_supply:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    status:
      required: true
      selector:
        select:
          translation_key: supply_status
          options:
          - 'on'
          - off_armed
          - 'off'
    at:
      selector:
        datetime: {}
    replace:
      selector:
        boolean: {}
    provider_id:
      selector:
        number:
          min: 0
          max: 4294967295
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
cancel_supply_change:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
local_change_supply:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    status:
      required: true
      selector:
        select:
          translation_key: supply_status
          options:
          - 'on'
          - off_armed
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
set_supply_policy:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    tamper:
      required: true
      selector:
        select:
          translation_key: supply_status
          mode: dropdown
          options:
          - unchanged
          - 'on'
          - off_armed
          - 'off'
    depletion:
      required: true
      selector:
        select:
          translation_key: supply_status
          mode: dropdown
          options:
          - unchanged
          - 'on'
          - off_armed
          - 'off'
    uncontrolled_flow:
      required: true
      selector:
        select:
          translation_key: supply_status
          mode: dropdown
          options:
          - unchanged
          - 'on'
          - off_armed
          - 'off'
    load_limit:
      required: true
      selector:
        select:
          translation_key: supply_status
          mode: dropdown
          options:
          - unchanged
          - 'on'
          - off_armed
          - 'off'
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
reset_load_limit_counter:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    provider_id:
      selector:
        number:
          min: 0
          max: 4294967295
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
set_uncontrolled_flow_threshold:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    threshold:
      required: true
      example: 0.6
      selector:
        number:
          min: 0
          step: any
          mode: box
    stabilisation_period:
      required: true
      example: 2.5
      selector:
        number:
          min: 0
          max: 25.4
          step: 0.1
          mode: box
          unit_of_measurement: s
    measurement_period:
      required: true
      example: 300
      selector:
        number:
          min: 1
          max: 65534
          mode: box
          unit_of_measurement: s
    provider_id:
      selector:
        number:
          min: 0
          max: 4294967295
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
set_alarm_mask:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    enable:
      selector:
        select:
          translation_key: alarm
          multiple: true
          sort: true
          options:
          - alarm_register_cleared
          - alarm_status_register_changed
          - battery_cover_closed
          - battery_cover_removed
          - battery_failure
          - battery_warning
          - burst_detect
          - check_meter
          - clock_adjusted_backward
          - clock_adjusted_forward
          - clock_invalid
          - comms_using_unauthenticated_component
          - current_no_voltage
          - disconnect_due_to_load_limit
          - dst_disabled
          - dst_enabled
          - electric_tamper_detect
          - error_register_cleared
          - event_log_cleared
          - excess_flow
          - extended_alarm_status_register_changed
          - fast_polling_end
          - fast_polling_start
          - flow_sensor
          - flow_sensor_air_detect
          - flow_sensor_communication_error
          - flow_sensor_measurement_fault
          - flow_sensor_reverse_flow
          - frequency_too_high_l1
          - frequency_too_high_l2
          - frequency_too_high_l3
          - frequency_too_low_l1
          - frequency_too_low_l2
          - frequency_too_low_l3
          - ground_fault
          - han_communication_error
          - han_communication_ok
          - high_voltage_l1
          - high_voltage_l2
          - high_voltage_l3
          - incorrect_polarity
          - inlet_temperature_sensor_fault
          - leak_detect
          - limit_threshold_changed
          - limit_threshold_exceeded
          - limit_threshold_ok
          - low_battery
          - low_pressure
          - low_voltage_l1
          - low_voltage_l2
          - low_voltage_l3
          - manufacturer_specific_a
          - manufacturer_specific_b
          - manufacturer_specific_c
          - manufacturer_specific_d
          - manufacturer_specific_e
          - manufacturer_specific_f
          - manufacturer_specific_g
          - manufacturer_specific_h
          - manufacturer_specific_i
          - maximum_demand_exceeded
          - measurement_software_changed
          - measurement_system_error
          - meter_cover_closed
          - meter_cover_removed
          - meter_fraud_attempt
          - no_signature
          - no_strong_magnetic_field
          - normal_voltage
          - nv_memory_error
          - outlet_temperature_sensor_fault
          - over_current_l1
          - over_current_l2
          - over_current_l3
          - over_voltage
          - pipe_empty
          - power_factor_above_threshold
          - power_factor_below_threshold
          - power_failure
          - power_loss
          - power_quality
          - pressure_too_high
          - pressure_too_low
          - profile_cleared
          - program_memory_error
          - ram_error
          - reporting_interval_changed
          - reverse_flow
          - sampling_buffer_cleared
          - service_disconnect
          - strong_magnetic_field
          - supply_connect_failure
          - supply_disconnect_failure
          - supply_status_register_changed
          - tamper_detect
          - temperature_sensor
          - terminal_cover_closed
          - terminal_cover_removed
          - tilt_tamper
          - tilt_tamper_ended
          - unauthorised_action_from_han
          - under_voltage
          - unexpected_clock_change
          - unexpected_hardware_reset
          - unexpected_program_execution
          - unusual_han_traffic
          - watchdog_error
          - wrong_signature
    disable:
      selector:
        select:
          translation_key: alarm
          multiple: true
          sort: true
          options:
          - alarm_register_cleared
          - alarm_status_register_changed
          - battery_cover_closed
          - battery_cover_removed
          - battery_failure
          - battery_warning
          - burst_detect
          - check_meter
          - clock_adjusted_backward
          - clock_adjusted_forward
          - clock_invalid
          - comms_using_unauthenticated_component
          - current_no_voltage
          - disconnect_due_to_load_limit
          - dst_disabled
          - dst_enabled
          - electric_tamper_detect
          - error_register_cleared
          - event_log_cleared
          - excess_flow
          - extended_alarm_status_register_changed
          - fast_polling_end
          - fast_polling_start
          - flow_sensor
          - flow_sensor_air_detect
          - flow_sensor_communication_error
          - flow_sensor_measurement_fault
          - flow_sensor_reverse_flow
          - frequency_too_high_l1
          - frequency_too_high_l2
          - frequency_too_high_l3
          - frequency_too_low_l1
          - frequency_too_low_l2
          - frequency_too_low_l3
          - ground_fault
          - han_communication_error
          - han_communication_ok
          - high_voltage_l1
          - high_voltage_l2
          - high_voltage_l3
          - incorrect_polarity
          - inlet_temperature_sensor_fault
          - leak_detect
          - limit_threshold_changed
          - limit_threshold_exceeded
          - limit_threshold_ok
          - low_battery
          - low_pressure
          - low_voltage_l1
          - low_voltage_l2
          - low_voltage_l3
          - manufacturer_specific_a
          - manufacturer_specific_b
          - manufacturer_specific_c
          - manufacturer_specific_d
          - manufacturer_specific_e
          - manufacturer_specific_f
          - manufacturer_specific_g
          - manufacturer_specific_h
          - manufacturer_specific_i
          - maximum_demand_exceeded
          - measurement_software_changed
          - measurement_system_error
          - meter_cover_closed
          - meter_cover_removed
          - meter_fraud_attempt
          - no_signature
          - no_strong_magnetic_field
          - normal_voltage
          - nv_memory_error
          - outlet_temperature_sensor_fault
          - over_current_l1
          - over_current_l2
          - over_current_l3
          - over_voltage
          - pipe_empty
          - power_factor_above_threshold
          - power_factor_below_threshold
          - power_failure
          - power_loss
          - power_quality
          - pressure_too_high
          - pressure_too_low
          - profile_cleared
          - program_memory_error
          - ram_error
          - reporting_interval_changed
          - reverse_flow
          - sampling_buffer_cleared
          - service_disconnect
          - strong_magnetic_field
          - supply_connect_failure
          - supply_disconnect_failure
          - supply_status_register_changed
          - tamper_detect
          - temperature_sensor
          - terminal_cover_closed
          - terminal_cover_removed
          - tilt_tamper
          - tilt_tamper_ended
          - unauthorised_action_from_han
          - under_voltage
          - unexpected_clock_change
          - unexpected_hardware_reset
          - unexpected_program_execution
          - unusual_han_traffic
          - watchdog_error
          - wrong_signature
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_action_result:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    request_id:
      required: true
      selector:
        text: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
set_reading:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    reading:
      required: true
      example: 4711.25
      selector:
        number:
          min: 0
          max: 1000000000000
          step: any
          mode: box
    attribute:
      example: current_summation_received
      selector:
        text: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
import_history:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    channel:
      selector:
        select:
          translation_key: sample_type
          mode: dropdown
          options:
          - consumption_delivered
          - consumption_received
          - reactive_consumption_delivered
          - reactive_consumption_received
    start:
      selector:
        datetime: {}
    only_new:
      selector:
        boolean: {}
    reprice:
      selector:
        boolean: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
export_green_button:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    start:
      selector:
        datetime: {}
    end:
      selector:
        datetime: {}
    format:
      selector:
        select:
          translation_key: export_format
          options:
          - xml
          - csv
    filename:
      example: house-2026
      selector:
        text: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
limit_load:
  fields:
    entity_id:
      required: true
      selector:
        entity:
          filter:
            domain:
            - switch
            - input_boolean
            - light
            - fan
            - number
            - input_number
    level:
      required: true
      example: 50
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: '%'
    start:
      selector:
        datetime: {}
    end:
      required: true
      selector:
        datetime: {}
set_load_level:
  fields:
    entity_id:
      required: true
      selector:
        entity:
          filter:
            domain:
            - switch
            - input_boolean
            - light
            - fan
            - number
            - input_number
    level:
      required: true
      example: 50
      selector:
        number:
          min: 0
          max: 100
          unit_of_measurement: '%'
    start:
      selector:
        datetime: {}
    end:
      required: true
      selector:
        datetime: {}
boost_load:
  fields:
    entity_id:
      required: true
      selector:
        entity:
          filter:
            domain:
            - switch
            - input_boolean
            - light
            - fan
            - number
            - input_number
    duration:
      required: true
      example: 60
      selector:
        number:
          min: 0
          max: 1440
          mode: box
          unit_of_measurement: min
list_mirrors: {}
remove_mirror:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
request_mirror_update:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    data:
      selector:
        select:
          translation_key: mirror_data
          multiple: true
          options:
          - static_basic
          - static_metering
          - static_prepayment
          - metering_day
          - metering_week
          - metering_month
          - metering_year
          - prepayment_day
          - prepayment_week
          - prepayment_month
          - prepayment_year
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
cancel_queued_action:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    request_id:
      selector:
        text: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
send_tunnel_data:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    data:
      required: true
      example: a1b2c3
      selector:
        text: {}
    tunnel_id:
      selector:
        number:
          min: 0
          max: 65534
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
check_statistics:
  fields:
    device_id:
      selector:
        device:
          entity:
            integration: se_metering
    statistic_id:
      example: sensor.plug_summation_delivered
      selector:
        statistic: {}
    start:
      selector:
        datetime: {}
    end:
      selector:
        datetime: {}
fix_statistics:
  fields:
    device_id:
      selector:
        device:
          entity:
            integration: se_metering
    statistic_id:
      example: sensor.plug_summation_delivered
      selector:
        statistic: {}
    start:
      selector:
        datetime: {}
    end:
      selector:
        datetime: {}
    faults:
      selector:
        text:
          multiple: true
undo_statistics_fix:
  fields:
    fix_id:
      required: true
      selector:
        text: {}
confirm_message:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    answer:
      selector:
        select:
          translation_key: message_answer
          options:
          - 'yes'
          - 'no'
    response:
      selector:
        text: {}
    message_id:
      selector:
        number:
          min: 0
          max: 4294967295
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_message:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
take_over_history:
  fields:
    device_id:
      selector:
        device:
          multiple: true
          entity:
            integration: se_metering
continue_history:
  fields:
    device_id:
      required: true
      selector:
        device:
          entity:
            integration: se_metering
    statistic_id:
      required: true
      selector:
        statistic: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
set_tariff:
  fields:
    commodity:
      selector:
        select:
          translation_key: commodity
          mode: dropdown
          options:
          - electricity
          - gas
          - water
          - heat
          - cooling
    device_id:
      selector:
        device: {}
    valid_from:
      selector:
        date: {}
    price_per_unit:
      selector:
        number:
          step: any
          mode: box
    standing_charge:
      selector:
        number:
          step: any
          mode: box
    bands:
      selector:
        object:
          multiple: true
          translation_key: bands
          label_field: from
          description_field: price
          fields:
            from:
              required: true
              selector:
                time: {}
            to:
              required: true
              selector:
                time: {}
            price:
              selector:
                number:
                  step: any
                  mode: box
              required: true
            days:
              selector:
                select:
                  multiple: true
                  translation_key: weekday
                  options:
                  - mon
                  - tue
                  - wed
                  - thu
                  - fri
                  - sat
                  - sun
            months:
              selector:
                select:
                  multiple: true
                  options:
                  - '1'
                  - '2'
                  - '3'
                  - '4'
                  - '5'
                  - '6'
                  - '7'
                  - '8'
                  - '9'
                  - '10'
                  - '11'
                  - '12'
    price_entity:
      selector:
        entity:
          domain:
          - sensor
          - input_number
          - number
    surcharge:
      selector:
        number:
          step: any
          mode: box
    vat_percent:
      selector:
        number:
          min: 0
          max: 100
          step: any
          mode: box
          unit_of_measurement: '%'
    tier_1_price:
      selector:
        number:
          step: any
          mode: box
    tier_2_price:
      selector:
        number:
          step: any
          mode: box
    tier_3_price:
      selector:
        number:
          step: any
          mode: box
    tier_4_price:
      selector:
        number:
          step: any
          mode: box
    tier_5_price:
      selector:
        number:
          step: any
          mode: box
    tier_6_price:
      selector:
        number:
          step: any
          mode: box
    same_as:
      selector:
        device: {}
    export_price_per_unit:
      selector:
        number:
          step: any
          mode: box
    export_price_entity:
      selector:
        entity:
          domain:
          - sensor
          - input_number
          - number
    billing_day:
      selector:
        number:
          min: 1
          max: 28
          mode: box
    price_unit:
      selector:
        select:
          translation_key: unit
          mode: dropdown
          options:
          - kwh
          - cubic_metre
          - cubic_foot
          - ccf
          - mcf
          - us_gallon
          - imperial_gallon
          - litre
          - megajoule
    calorific_value:
      selector:
        number:
          min: 15
          max: 150
          step: any
          mode: box
          unit_of_measurement: MJ/m³
    volume_correction:
      selector:
        number:
          min: 0.5
          max: 10
          step: any
          mode: box
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
remove_tariff:
  fields:
    commodity:
      selector:
        select:
          translation_key: commodity
          mode: dropdown
          options:
          - electricity
          - gas
          - water
          - heat
          - cooling
    device_id:
      selector:
        device: {}
    valid_from:
      required: true
      selector:
        date: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_tariffs:
  fields:
    commodity:
      selector:
        select:
          translation_key: commodity
          mode: dropdown
          options:
          - electricity
          - gas
          - water
          - heat
          - cooling
    device_id:
      selector:
        device: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
get_costs:
  fields:
    commodity:
      selector:
        select:
          translation_key: commodity
          mode: dropdown
          options:
          - electricity
          - gas
          - water
          - heat
          - cooling
    device_id:
      selector:
        device: {}
    start:
      required: true
      selector:
        datetime: {}
    end:
      required: true
      selector:
        datetime: {}
    tariff:
      example: '{price_per_unit: 0.31, standing_charge: 0.45}'
      selector:
        object: {}
    endpoint:
      selector:
        number:
          min: 1
          max: 254
          mode: box
