blueprint:
  name: Fast poll while an appliance runs
  description: Reads a meter's demand every few seconds for as long as an appliance is on.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    meter:
      name: Meter
      selector:
        device:
          entity: {integration: se_metering}
    appliance:
      name: Appliance
      description: Something that is on while the appliance runs, or any power sensor.
      selector:
        entity:
          filter:
            - domain: [switch, binary_sensor, input_boolean]
            - domain: sensor
              device_class: power
    running_above:
      name: Running above
      description: For a power sensor, in that sensor's own unit.
      default: 10
      selector:
        number: {min: 0, max: 100000, step: any, mode: box}
    period:
      name: Period
      default: 5
      selector:
        number: {min: 1, max: 255, mode: box, unit_of_measurement: s}

mode: single
max_exceeded: silent

trigger_variables:
  appliance: !input appliance
  running_above: !input running_above

triggers:
  - trigger: template
    value_template: &running >-
      {{ is_state(appliance, 'on') or states(appliance) | float(0) > running_above }}
  - trigger: homeassistant
    event: start

actions:
  # A fast poll cannot be stopped or extended, so it is asked for in short stretches.
  - repeat:
      while:
        - condition: template
          value_template: *running
      sequence:
        - action: se_metering.request_fast_poll
          data:
            device_id: !input meter
            period: !input period
            duration: 2
          continue_on_error: true
        - delay: {minutes: 2, seconds: 1}
