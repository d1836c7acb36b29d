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
      description: Its number, your name for it, or the meter's text, such as HC.
      default: "1"
      selector:
        text:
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
  turn_off: !input turn_off

triggers:
  - trigger: se_metering.tier_changed
    id: begins
    target:
      device_id: !input meter
    options:
      tier: !input tier
  - trigger: se_metering.tier_changed
    id: ends
    target:
      device_id: !input meter
    options:
      previous: !input tier

actions:
  - choose:
      - conditions: "{{ trigger.id == 'begins' }}"
        sequence:
          - action: homeassistant.turn_on
            target:
              entity_id: !input appliance
      - conditions: "{{ turn_off }}"
        sequence:
          - action: homeassistant.turn_off
            target:
              entity_id: !input appliance
