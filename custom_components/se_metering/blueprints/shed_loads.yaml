blueprint:
  name: Shed loads near a power limit
  description: >-
    Turns loads off when the power nears a limit, and turns those that were on back on
    once it has stayed low for a while. Loads that are off when Home Assistant restarts stay off.
    SE Metering's Add load does this better. Neither is a substitute for a circuit breaker.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    power_sensor:
      name: Power
      description: The meter's demand, or any other power sensor.
      selector:
        entity:
          filter: {domain: sensor, device_class: [power, apparent_power]}
    limit:
      name: Limit
      description: Your own limit. 0 uses the meter's own, or the one in its settings.
      default: 0
      selector:
        number: {min: 0, max: 1000, step: any, mode: box, unit_of_measurement: kW}
    loads:
      name: Loads
      selector:
        entity:
          multiple: true
          filter:
            domain: [switch, light, fan, input_boolean]
    shed_at:
      name: Turn off at
      default: 90
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    shed_after:
      name: Only after
      description: How long the power must stay that high, so that a kettle turns nothing off.
      default: {seconds: 0}
      selector:
        duration:
    restore_below:
      name: Turn on again below
      description: Leave room for the loads themselves, or they will be shed again at once.
      default: 60
      selector:
        number: {min: 1, max: 100, unit_of_measurement: "%"}
    restore_after:
      name: For at least
      default: {minutes: 5}
      selector:
        duration:

# Restoring the loads may itself trigger, before this run has ended.
mode: queued
max_exceeded: silent

variables:
  power_sensor: !input power_sensor
  loads: !input loads
  shed_at: !input shed_at
  restore_below: !input restore_below

triggers:
  - trigger: se_metering.demand_near_limit
    target:
      entity_id: !input power_sensor
    options:
      limit: !input limit
      percent: !input shed_at
      for: !input shed_after

actions:
  - variables:
      low: "{{ trigger.limit * min(restore_below, shed_at) / 100 }}"
      shed: "{{ loads | select('is_state', 'on') | list }}"
  - alias: A trigger that had to wait may be out of date
    condition: template
    value_template: "{{ shed | count > 0 and states(power_sensor) | float(low) >= low }}"
  - action: homeassistant.turn_off
    target:
      entity_id: "{{ shed }}"
    continue_on_error: true
  - alias: Wait until the power has stayed low. An unknown power is not low.
    repeat:
      sequence:
        - wait_template: "{{ states(power_sensor) | float(low) < low }}"
        - wait_template: "{{ states(power_sensor) | float(low) >= low }}"
          timeout: !input restore_after
      until: "{{ not wait.completed }}"
  - action: homeassistant.turn_on
    target:
      entity_id: "{{ shed }}"
