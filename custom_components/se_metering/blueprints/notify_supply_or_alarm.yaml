blueprint:
  name: Notify of a lost supply or a meter alarm
  description: Tells you when a meter cuts the supply or raises an alarm.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    meters:
      name: Meters
      selector:
        device:
          multiple: true
          entity: {integration: se_metering, domain: event}
    notify:
      name: Notification
      description: Any actions. They can use the variables `title` and `message`.
      default:
        - action: persistent_notification.create
          data:
            title: "{{ title }}"
            message: "{{ message }}"
      selector:
        action:

mode: queued

triggers:
  - trigger: se_metering.supply_changed
    id: supply
    target:
      device_id: !input meters
    options:
      status: ["off", off_armed]
  - trigger: se_metering.alarm
    id: alarm
    target:
      device_id: !input meters

conditions:
  - alias: Going from off to armed loses nothing
    condition: template
    value_template: "{{ trigger.id == 'alarm' or trigger.to_state.attributes.previous == 'on' }}"

actions:
  - variables:
      title: "{{ device_name(trigger.entity_id) }}"
      message: >-
        {% set event = trigger.to_state.attributes %}
        {% if trigger.id == 'alarm' %}Alarm: {{ event.alarm | replace('_', ' ') }}.
        {% elif event.status == 'off_armed' %}The supply is off, and can be reconnected.
        {% else %}The supply is off.{% endif %}
  - sequence: !input notify
