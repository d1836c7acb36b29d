shared:
  meter: &meter
    device_id:
      required: true
      selector: {device: {entity: {integration: se_metering}}}
  endpoint: &which
    selector: {number: {min: 1, max: 254, mode: box}}
  meter_texts: &meter_texts
    device_id: {name: Meter, description: The Zigbee device that has the meter.}
    endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  provider_text: &provider_text
    provider_id: {name: Provider ID, description: "The number by which the meter knows its supplier. If left out, the one in the meter's settings, or 0."}
  time: &time
    selector: {datetime: {}}
  provider: &provider
    selector: {number: {min: 0, max: 4294967295, mode: box}}
  sample_id: &sample_id
    required: true
    example: 2
    selector: {number: {min: 0, max: 65534, mode: box}}
  count: &count
    selector: {number: {min: 1, max: 10000, mode: box}}
  sample_type: &sample_type
    select:
      translation_key: sample_type
      options: [consumption_delivered, consumption_received, reactive_consumption_delivered, reactive_consumption_received, instantaneous_demand]
  policy: &policy
    required: true
    selector:
      select: {translation_key: supply_status, mode: dropdown, options: [unchanged, "on", off_armed, "off"]}
  causes: &causes
    selector:
      select:
        translation_key: snapshot_cause
        multiple: true
        options: [general, end_of_billing_period, end_of_block_period, change_of_tariff_information, change_of_price_matrix,
          change_of_block_thresholds, change_of_calorific_value, change_of_conversion_factor, change_of_calendar,
          critical_peak_pricing, manually_triggered_from_client, end_of_resolve_period, change_of_tenancy, change_of_supplier,
          change_of_meter_mode, debt_payment, scheduled_snapshot, ota_firmware_download]
  alarms: &alarms
    selector:
      select:
        translation_key: alarm
        multiple: true
        sort: true
        options: [
          alarm_register_cleared, alarm_status_register_changed, battery_cover_closed, battery_cover_removed,
          battery_failure, battery_warning, burst_detect, check_meter, clock_adjusted_backward, clock_adjusted_forward,
          clock_invalid, comms_using_unauthenticated_component, current_no_voltage, disconnect_due_to_load_limit,
          dst_disabled, dst_enabled, electric_tamper_detect, error_register_cleared, event_log_cleared, excess_flow,
          extended_alarm_status_register_changed, fast_polling_end, fast_polling_start, flow_sensor, flow_sensor_air_detect,
          flow_sensor_communication_error, flow_sensor_measurement_fault, flow_sensor_reverse_flow, frequency_too_high_l1,
          frequency_too_high_l2, frequency_too_high_l3, frequency_too_low_l1, frequency_too_low_l2, frequency_too_low_l3,
          ground_fault, han_communication_error, han_communication_ok, high_voltage_l1, high_voltage_l2, high_voltage_l3,
          incorrect_polarity, inlet_temperature_sensor_fault, leak_detect, limit_threshold_changed, limit_threshold_exceeded,
          limit_threshold_ok, low_battery, low_pressure, low_voltage_l1, low_voltage_l2, low_voltage_l3,
          manufacturer_specific_a, manufacturer_specific_b, manufacturer_specific_c, manufacturer_specific_d,
          manufacturer_specific_e, manufacturer_specific_f, manufacturer_specific_g, manufacturer_specific_h,
          manufacturer_specific_i, maximum_demand_exceeded, measurement_software_changed, measurement_system_error,
          meter_cover_closed, meter_cover_removed, meter_fraud_attempt, no_signature, no_strong_magnetic_field,
          normal_voltage, nv_memory_error, outlet_temperature_sensor_fault, over_current_l1, over_current_l2,
          over_current_l3, over_voltage, pipe_empty, power_factor_above_threshold, power_factor_below_threshold,
          power_failure, power_loss, power_quality, pressure_too_high, pressure_too_low, profile_cleared,
          program_memory_error, ram_error, reporting_interval_changed, reverse_flow, sampling_buffer_cleared,
          service_disconnect, strong_magnetic_field, supply_connect_failure, supply_disconnect_failure,
          supply_status_register_changed, tamper_detect, temperature_sensor, terminal_cover_closed, terminal_cover_removed,
          tilt_tamper, tilt_tamper_ended, unauthorised_action_from_han, under_voltage, unexpected_clock_change,
          unexpected_hardware_reset, unexpected_program_execution, unusual_han_traffic, watchdog_error, wrong_signature]

services:
  read_attributes:
    fields:
      <<: *meter
      attributes:
        required: true
        example: "[current_summation_delivered, instantaneous_demand]"
        selector:
          select:
            multiple: true
            custom_value: true
            mode: dropdown
            options: [current_summation_delivered, current_summation_received, instantaneous_demand, supply_status,
              active_register_tier_delivered, status, demand_limit, unit_of_measure, multiplier, divisor]
      endpoint: *which
  request_fast_poll:
    fields:
      <<: *meter
      period:
        default: 5
        selector: {number: {min: 1, max: 255, mode: box, unit_of_measurement: s}}
      duration:
        default: 15
        selector: {number: {min: 1, max: 15, unit_of_measurement: min}}
      endpoint: *which
  get_profile:
    fields:
      <<: *meter
      channel:
        default: consumption_delivered
        selector:
          select:
            translation_key: sample_type
            mode: dropdown
            options: [consumption_delivered, consumption_received, reactive_consumption_delivered, reactive_consumption_received]
      start: *time
      end: *time
      count: *count
      endpoint: *which
  take_snapshot:
    fields:
      <<: *meter
      causes: *causes
      endpoint: *which
  get_snapshots:
    fields:
      <<: *meter
      start: *time
      end: *time
      causes: *causes
      endpoint: *which
  schedule_snapshot:
    fields:
      <<: *meter
      every:
        required: true
        default: 1
        selector: {number: {min: 1, max: 1048575, mode: box}}
      period_unit:
        required: true
        default: day
        selector: {select: {translation_key: period_unit, options: [day, week, month]}}
      wildcard:
        selector: {select: {translation_key: wildcard, options: [start_of, end_of, not_used]}}
      start: *time
      payload_type:
        default: tou_delivered_no_billing
        selector:
          select:
            translation_key: payload_type
            options: [tou_delivered_no_billing, tou_received_no_billing, block_delivered_no_billing, block_received_no_billing,
              tou_delivered, tou_received, block_delivered, block_received]
      causes: *causes
      schedule_id:
        default: 1
        selector: {number: {min: 1, max: 254, mode: box}}
      endpoint: *which
  start_sampling:
    fields:
      <<: *meter
      sample_type: {required: true, default: consumption_delivered, selector: *sample_type}
      interval:
        required: true
        default: 60
        selector: {number: {min: 1, max: 65534, mode: box, unit_of_measurement: s}}
      max_samples:
        required: true
        default: 60
        selector: {number: {min: 1, max: 65534, mode: box}}
      start: *time
      endpoint: *which
  stop_sampling:
    fields:
      <<: *meter
      sample_id: *sample_id
      endpoint: *which
  get_samples:
    fields:
      <<: *meter
      sample_id: *sample_id
      sample_type: {selector: *sample_type}
      start: *time
      count: *count
      endpoint: *which
  change_supply:
    fields:
      <<: *meter
      status:
        required: true
        selector: {select: {translation_key: supply_status, options: ["on", off_armed, "off"]}}
      at: *time
      replace:
        selector: {boolean: {}}
      provider_id: *provider
      endpoint: *which
  cancel_supply_change:
    fields:
      <<: *meter
      endpoint: *which
  local_change_supply:
    fields:
      <<: *meter
      status:
        required: true
        selector: {select: {translation_key: supply_status, options: ["on", off_armed]}}
      endpoint: *which
  set_supply_policy:
    fields:
      <<: *meter
      tamper: *policy
      depletion: *policy
      uncontrolled_flow: *policy
      load_limit: *policy
      endpoint: *which
  reset_load_limit_counter:
    fields:
      <<: *meter
      provider_id: *provider
      endpoint: *which
  set_uncontrolled_flow_threshold:
    fields:
      <<: *meter
      threshold:
        required: true
        example: 0.6
        selector: {number: {min: 0, step: any, mode: box}}
      stabilisation_period:
        required: true
        example: 2.5
        selector: {number: {min: 0, max: 25.4, step: 0.1, mode: box, unit_of_measurement: s}}
      measurement_period:
        required: true
        example: 300
        selector: {number: {min: 1, max: 65534, mode: box, unit_of_measurement: s}}
      provider_id: *provider
      endpoint: *which
  set_alarm_mask:
    fields:
      <<: *meter
      enable: *alarms
      disable: *alarms
      endpoint: *which

icons:
  entity:
    button:
      fast_poll: {default: "mdi:speedometer"}
      reconnect_supply: {default: "mdi:power"}
  services:
    read_attributes: {service: "mdi:text-box-search-outline"}
    request_fast_poll: {service: "mdi:speedometer"}
    get_profile: {service: "mdi:chart-bar"}
    take_snapshot: {service: "mdi:camera-outline"}
    get_snapshots: {service: "mdi:image-multiple-outline"}
    schedule_snapshot: {service: "mdi:camera-timer"}
    start_sampling: {service: "mdi:record-circle-outline"}
    stop_sampling: {service: "mdi:stop-circle-outline"}
    get_samples: {service: "mdi:chart-line"}
    change_supply: {service: "mdi:electric-switch"}
    cancel_supply_change: {service: "mdi:calendar-remove"}
    local_change_supply: {service: "mdi:power"}
    set_supply_policy: {service: "mdi:shield-alert-outline"}
    reset_load_limit_counter: {service: "mdi:counter"}
    set_uncontrolled_flow_threshold: {service: "mdi:pipe-leak"}
    set_alarm_mask: {service: "mdi:bell-cog-outline"}

translations:
  entity:
    button:
      fast_poll: {name: "Start fast poll{meter}"}
      reconnect_supply: {name: "Reconnect supply{meter}"}
  services:
    read_attributes:
      name: Read attributes
      description: Asks a meter for the present value of any of its attributes.
      fields:
        <<: *meter_texts
        attributes: {name: Attributes, description: "Names such as instantaneous_demand, or IDs such as 0x0400."}
    request_fast_poll:
      name: Start fast poll
      description: Reads a meter's demand every few seconds, for a few minutes.
      fields:
        <<: *meter_texts
        period: {name: Period, description: The time between readings. The meter may choose a longer one.}
        duration: {name: Duration, description: How long to keep it up.}
    get_profile:
      name: Get load profile
      description: Fetches what was used in each interval from a meter's own log.
      fields:
        <<: *meter_texts
        channel: {name: Channel, description: Which of the meter's logs to fetch.}
        start: {name: Start, description: The first interval is the one that includes this time.}
        end: {name: End, description: The last interval ends by this time. The newest if left out.}
        count: {name: Count, description: "The number of intervals, from the start or else back from the end. 48 if there is no start."}
    take_snapshot:
      name: Take snapshot
      description: Has a meter freeze its registers now, and fetches them.
      fields:
        <<: *meter_texts
        causes: {name: Causes, description: What to file the snapshot under besides being asked for.}
    get_snapshots:
      name: Get snapshots
      description: Fetches the snapshots of its registers that a meter has stored.
      fields:
        <<: *meter_texts
        start: {name: Start, description: Only snapshots from this time on.}
        end: {name: End, description: Only snapshots before this time.}
        causes: {name: Causes, description: Only snapshots with one of these causes.}
    schedule_snapshot:
      name: Schedule snapshots
      description: Has a meter take snapshots at regular times.
      fields:
        <<: *meter_texts
        every: {name: Every, description: "The number of days, weeks or months between snapshots."}
        period_unit: {name: Unit, description: What is being counted.}
        wildcard: {name: Moment, description: "When in the day, week or month. If left out, at the start time if there is one, and else at the beginning."}
        start: {name: Start, description: When the schedule takes effect. In a minute if left out.}
        payload_type: {name: Content, description: The registers that each snapshot holds.}
        causes: {name: Causes, description: What to file the snapshots under. As scheduled if left out.}
        schedule_id: {name: Schedule number, description: A schedule replaces the one with the same number.}
    start_sampling:
      name: Start sampling
      description: Has a meter record a value at a fixed interval, and returns the sample ID to fetch it by.
      fields:
        <<: *meter_texts
        sample_type: {name: Value, description: What to record.}
        interval: {name: Interval, description: The time between samples.}
        max_samples: {name: Number of samples, description: The meter stops after so many.}
        start: {name: Start, description: When to begin. At once if left out.}
    stop_sampling:
      name: Stop sampling
      description: Ends a sampling session. The meter discards its samples.
      fields:
        <<: *meter_texts
        sample_id: {name: Sample ID, description: As returned when sampling was started.}
    get_samples:
      name: Get samples
      description: Fetches what a meter has recorded in a sampling session.
      fields:
        <<: *meter_texts
        sample_id: {name: Sample ID, description: "As returned when sampling was started, or 0 for the log that some meters keep anyway."}
        sample_type: {name: Value, description: Needed only for a session that was not started here.}
        start: {name: Start, description: Only samples from this time on.}
        count: {name: Count, description: "The number of samples, from the oldest. All if left out."}
    change_supply:
      name: Change supply
      description: Cuts or restores the power, gas or water of the home, now or later. Home Assistant may lose its own power, and then cannot restore it.
      fields:
        <<: [*meter_texts, *provider_text]
        status: {name: Status, description: An armed supply is off but can be reconnected at the meter.}
        at: {name: Time, description: When the meter is to switch. At once if left out.}
        replace: {name: Replace a pending change, description: "A meter holds one change for a later time. Without this, a second one is refused."}
    cancel_supply_change:
      name: Cancel supply change
      description: Withdraws the supply changes that were set here for a later time.
      fields: *meter_texts
    local_change_supply:
      name: Change supply locally
      description: Does what the button on the meter does. It reconnects an armed supply, or cuts the supply and leaves it armed.
      fields:
        <<: *meter_texts
        status: {name: Status, description: An armed supply is off but can be reconnected at the meter.}
    set_supply_policy:
      name: Set supply policy
      description: Sets what a meter does with the supply by itself when something goes wrong.
      fields:
        <<: *meter_texts
        tamper: {name: After tampering, description: The supply when the meter has been tampered with.}
        depletion: {name: After a flat battery, description: The supply when the meter's battery has run out.}
        uncontrolled_flow: {name: After an uncontrolled flow, description: The supply when the flow exceeds its threshold.}
        load_limit: {name: After an overload, description: The supply when the demand exceeds its limit.}
    reset_load_limit_counter:
      name: Reset load limit counter
      description: Sets the number of times that the demand has exceeded its limit to zero.
      fields:
        <<: [*meter_texts, *provider_text]
    set_uncontrolled_flow_threshold:
      name: Set uncontrolled flow threshold
      description: Sets the flow above which a meter suspects a leak once the supply is restored.
      fields:
        <<: [*meter_texts, *provider_text]
        threshold: {name: Threshold, description: "In the meter's own unit of flow, such as m³/h. 0 turns the check off."}
        stabilisation_period: {name: Stabilisation period, description: How long the flow may settle before it is measured.}
        measurement_period: {name: Measurement period, description: How long the flow is measured for.}
    set_alarm_mask:
      name: Choose alarms
      description: Turns a meter's alarms on or off, and returns those that are on.
      fields:
        <<: *meter_texts
        enable: {name: Turn on, description: Alarms that the meter is to raise.}
        disable: {name: Turn off, description: Alarms that the meter is to keep quiet about.}
  selector:
    sample_type:
      options:
        consumption_delivered: Imported or used
        consumption_received: Exported
        reactive_consumption_delivered: Reactive energy imported
        reactive_consumption_received: Reactive energy exported
        instantaneous_demand: Power or flow
    supply_status:
      options: {"on": "On", off_armed: "Off, armed", "off": "Off", unchanged: Do not switch}
    period_unit:
      options: {day: Days, week: Weeks, month: Months}
    wildcard:
      options: {start_of: At the beginning, end_of: At the end, not_used: At the start time}
    payload_type:
      options:
        tou_delivered_no_billing: "Import: tiers"
        tou_received_no_billing: "Export: tiers"
        block_delivered_no_billing: "Import: tiers and blocks"
        block_received_no_billing: "Export: tiers and blocks"
        tou_delivered: "Import: tiers and bill"
        tou_received: "Export: tiers and bill"
        block_delivered: "Import: tiers, blocks and bill"
        block_received: "Export: tiers, blocks and bill"
    snapshot_cause:
      options:
        general: General
        end_of_billing_period: End of billing period
        end_of_block_period: End of block period
        change_of_tariff_information: Change of tariff information
        change_of_price_matrix: Change of price matrix
        change_of_block_thresholds: Change of block thresholds
        change_of_calorific_value: Change of calorific value
        change_of_conversion_factor: Change of conversion factor
        change_of_calendar: Change of calendar
        critical_peak_pricing: Critical peak pricing
        manually_triggered_from_client: Asked for
        end_of_resolve_period: End of resolve period
        change_of_tenancy: Change of tenancy
        change_of_supplier: Change of supplier
        change_of_meter_mode: Change of meter mode
        debt_payment: Debt payment
        scheduled_snapshot: Scheduled
        ota_firmware_download: Firmware download
    alarm:
      options:
        alarm_register_cleared: Alarm register cleared
        alarm_status_register_changed: Alarm status register changed
        battery_cover_closed: Battery cover closed
        battery_cover_removed: Battery cover removed
        battery_failure: Battery failure
        battery_warning: Battery warning
        burst_detect: Burst pipe
        check_meter: Check meter
        clock_adjusted_backward: Clock adjusted backward
        clock_adjusted_forward: Clock adjusted forward
        clock_invalid: Clock invalid
        comms_using_unauthenticated_component: Comms using unauthenticated component
        current_no_voltage: Current with no voltage
        disconnect_due_to_load_limit: Disconnect due to load limit
        dst_disabled: Summer time ended
        dst_enabled: Summer time began
        electric_tamper_detect: Electrical tampering
        error_register_cleared: Error register cleared
        event_log_cleared: Event log cleared
        excess_flow: Excess flow
        extended_alarm_status_register_changed: Extended alarm status register changed
        fast_polling_end: Fast polling end
        fast_polling_start: Fast polling start
        flow_sensor: Flow sensor fault
        flow_sensor_air_detect: Air in the flow sensor
        flow_sensor_communication_error: Flow sensor communication error
        flow_sensor_measurement_fault: Flow sensor measurement fault
        flow_sensor_reverse_flow: Flow sensor reverse flow
        frequency_too_high_l1: Frequency too high L1
        frequency_too_high_l2: Frequency too high L2
        frequency_too_high_l3: Frequency too high L3
        frequency_too_low_l1: Frequency too low L1
        frequency_too_low_l2: Frequency too low L2
        frequency_too_low_l3: Frequency too low L3
        ground_fault: Ground fault
        han_communication_error: HAN communication error
        han_communication_ok: HAN communication OK
        high_voltage_l1: High voltage L1
        high_voltage_l2: High voltage L2
        high_voltage_l3: High voltage L3
        incorrect_polarity: Incorrect polarity
        inlet_temperature_sensor_fault: Inlet temperature sensor fault
        leak_detect: Leak
        limit_threshold_changed: Limit threshold changed
        limit_threshold_exceeded: Limit threshold exceeded
        limit_threshold_ok: Limit threshold OK
        low_battery: Low battery
        low_pressure: Low pressure
        low_voltage_l1: Low voltage L1
        low_voltage_l2: Low voltage L2
        low_voltage_l3: Low voltage L3
        manufacturer_specific_a: Manufacturer specific A
        manufacturer_specific_b: Manufacturer specific B
        manufacturer_specific_c: Manufacturer specific C
        manufacturer_specific_d: Manufacturer specific D
        manufacturer_specific_e: Manufacturer specific E
        manufacturer_specific_f: Manufacturer specific F
        manufacturer_specific_g: Manufacturer specific G
        manufacturer_specific_h: Manufacturer specific H
        manufacturer_specific_i: Manufacturer specific I
        maximum_demand_exceeded: Maximum demand exceeded
        measurement_software_changed: Measurement software changed
        measurement_system_error: Measurement system error
        meter_cover_closed: Meter cover closed
        meter_cover_removed: Meter cover removed
        meter_fraud_attempt: Meter fraud attempt
        moisture_detected: Moisture detected
        no_signature: No signature
        no_strong_magnetic_field: No strong magnetic field
        normal_voltage: Normal voltage
        nv_memory_error: NV memory error
        outlet_temperature_sensor_fault: Outlet temperature sensor fault
        over_current_l1: Over current L1
        over_current_l2: Over current L2
        over_current_l3: Over current L3
        over_voltage: Over voltage
        pipe_empty: Pipe empty
        power_factor_above_threshold: Power factor above threshold
        power_factor_below_threshold: Power factor below threshold
        power_failure: Power failure
        power_loss: Power loss
        power_quality: Power quality
        pressure_too_high: Pressure too high
        pressure_too_low: Pressure too low
        profile_cleared: Profile cleared
        program_memory_error: Program memory error
        ram_error: RAM error
        reporting_interval_changed: Reporting interval changed
        reverse_flow: Reverse flow
        sampling_buffer_cleared: Sampling buffer cleared
        service_disconnect: Supply disconnected
        strong_magnetic_field: Strong magnetic field
        supply_connect_failure: Supply connect failure
        supply_disconnect_failure: Supply disconnect failure
        supply_status_register_changed: Supply status register changed
        tamper_detect: Tampering
        temperature_exceeded: Temperature exceeded
        temperature_sensor: Temperature sensor fault
        terminal_cover_closed: Terminal cover closed
        terminal_cover_removed: Terminal cover removed
        tilt_tamper: Tilt tamper
        tilt_tamper_ended: Tilt tamper ended
        unauthorised_action_from_han: Unauthorised action from HAN
        under_voltage: Under voltage
        unexpected_clock_change: Unexpected clock change
        unexpected_hardware_reset: Unexpected hardware reset
        unexpected_program_execution: Unexpected program execution
        unusual_han_traffic: Unusual HAN traffic
        watchdog_error: Watchdog error
        wrong_signature: Wrong signature
  exceptions:
    not_loaded: {message: SE Metering is not loaded.}
    not_a_meter: {message: "The device {device_id} is not a meter of SE Metering."}
    no_such_endpoint: {message: "The device has no meter on endpoint {endpoint}, only on: {endpoints}."}
    cannot_be_asked: {message: "{meter} only sends its readings in its maker's own way, and cannot be asked anything."}
    unreachable: {message: "Nothing was sent to {meter}, because ZHA or its gateway is not running, or no longer has the device."}
    no_answer: {message: "{meter} did not answer. It may be asleep, out of range or without power."}
    malformed_answer: {message: "The answer of {meter} makes no sense: {problem}."}
    not_supported: {message: "{meter} does not support this."}
    not_authorized: {message: "{meter} refused: not authorized. It may need another provider ID, or may not allow this from afar."}
    invalid_value: {message: "{meter} refused one of the values. If you gave a time, the meter's clock may be wrong."}
    read_only: {message: "{meter} does not let this be changed."}
    insufficient_space: {message: "{meter} has no room for this."}
    refused: {message: "{meter} refused with status {status}."}
    scale_unknown: {message: "{meter} does not say which unit or scale it uses. Set them in the meter's settings."}
    start_after_end: {message: The start must be before the end.}
    time_in_the_past: {message: "The time given as \"{field}\" is in the past. Leave it out to mean now."}
    unknown_attribute: {message: "{attribute} is neither the name nor the ID of a Metering attribute."}
    unknown_alarm: {message: "{meter} has no alarm called {alarm}."}
    alarm_enabled_and_disabled: {message: "The alarm {alarm} cannot be turned both on and off."}
    no_alarm_mask: {message: "{meter} does not let the alarm {alarm} be turned on or off. Nothing was changed."}
    alarm_mask_unchanged: {message: "{meter} accepted the change, but left the alarm {alarm} as it was."}
    fast_poll_unavailable: {message: "{meter} says that fast polling is not available now."}
    fast_poll_of_mirror: {message: "{meter} sleeps between its reports, so it cannot be polled fast."}
    channel_not_supported: {message: "{meter} keeps no log of this channel."}
    invalid_end_time: {message: "{meter} refused the end time. It may lie before the oldest interval in its log."}
    paging_stuck: {message: "{meter} keeps answering with other times than those asked for, so the result would be incomplete."}
    too_much_data: {message: "{meter} has more than {limit} entries to give. Ask for a shorter period."}
    no_room_for_sampling: {message: "{meter} has no room for another sampling session. Stop one first."}
    sampling_not_ours: {message: "Sampling session {sample_id} of {meter} was not started here, or is already stopped."}
    other_sample_type: {message: "This sampling session records {sample_type}."}
    no_samples: {message: "{meter} has no sampling session {sample_id} of this type, or no samples in it for that time."}
    snapshot_not_found: {message: "{meter} took snapshot {snapshot_id}, but does not hand it out. Try getting the snapshots later."}
    snapshot_incomplete: {message: "Parts of a snapshot of {meter} never arrived."}
    snapshots_changed: {message: "The snapshots of {meter} kept changing or repeating while they were fetched."}
    snapshot_cause_not_supported: {message: "{meter} does not take snapshots for that cause."}
    snapshot_type_not_supported: {message: "{meter} does not take snapshots with that content."}
    snapshot_schedule_not_currently_available: {message: "{meter} cannot take on that schedule now."}
    snapshot_schedules_not_supported: {message: "{meter} does not take snapshots on a schedule."}
    snapshot_insufficient_space: {message: "{meter} has no room for another schedule. Reuse the number of an earlier one."}
    supply_control_not_allowed: {message: "Supply control is off for {meter}. An administrator can turn on \"Allow supply control\" in the meter's settings."}
    nothing_pending: {message: "No supply change that was set here is pending on {meter}."}
    nothing_pending_on_meter: {message: "{meter} no longer has the supply change pending. It may already have carried it out."}
    already_pending: {message: "{meter} already has a supply change to \"{status}\" pending for {time}, and holds only one. Nothing was sent. Wait for it, cancel it, or turn on \"Replace a pending change\"."}
    replace_needs_time: {message: "A change without a time leaves the pending change of {meter} in place. Use \"Cancel supply change\" to withdraw that."}
    too_many_pending: {message: "{meter} was sent {limit} supply changes that it may still hold. Cancel them first."}
    threshold_too_precise: {message: "The meter cannot hold this threshold exactly. Give at most four significant digits and four decimals."}
    supply_unconfirmed: {message: "{meter} accepted the command, but does not tell its supply status, so the outcome is unknown."}
    outcome_unknown: {message: "{meter} did not answer, so the outcome is unknown. The command was not repeated, and the supply status could not be read."}
    outcome_unknown_on: {message: "{meter} did not answer, so the outcome is unknown. The command was not repeated. The supply is on now."}
    outcome_unknown_off: {message: "{meter} did not answer, so the outcome is unknown. The command was not repeated. The supply is off now."}
    outcome_unknown_off_armed: {message: "{meter} did not answer, so the outcome is unknown. The command was not repeated. The supply is off and armed now."}
