blueprint:
  name: Run an appliance in the cheap tier
  description: Turns an appliance on when the meter enters the cheap tariff tier, and off when it leaves.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    meter:
      name: Meter
      selector:
        device:
          entity: {integration: se_metering, domain: event}
    tier:
      name: Cheap tier
      description: Its number on the meter.
      default: 1
      selector:
        number: {min: 1, max: 48, mode: box}
    appliance:
      name: Appliance
      selector:
        entity:
          multiple: true
          filter:
            domain: [switch, input_boolean, water_heater, climate, fan]
    turn_off:
      name: Turn it off when the tier ends
      default: true
      selector:
        boolean:

mode: queued

variables:
  tier: !input tier
  turn_off: !input turn_off

triggers:
  - trigger: se_metering.tier_changed
    target:
      device_id: !input meter

actions:
  - choose:
      - conditions: "{{ trigger.to_state.attributes.tier == tier }}"
        sequence:
          - action: homeassistant.turn_on
            target:
              entity_id: !input appliance
      - conditions: "{{ turn_off and trigger.to_state.attributes.previous == tier }}"
        sequence:
          - action: homeassistant.turn_off
            target:
              entity_id: !input appliance
