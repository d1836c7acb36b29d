blueprint:
  name: Notify of a lost supply or a meter alarm
  description: Tells you when a meter cuts the supply, misses a change of it, raises an alarm or goes silent, as in a power cut.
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
  - trigger: se_metering.meter_silent
    target:
      device_id: !input meters
  # Few meters have both, and a trigger of our own would ask for each.
  - trigger: event.received
    target:
      device_id: !input meters
    options:
      event_type: [supply_changed, supply_change_missed, alarm]

variables:
  event: "{{ trigger.to_state.attributes }}"
  alarms_of_a_cut: [service_disconnect, disconnect_due_to_load_limit, supply_status_register_changed]

conditions:
  - alias: Only going from on to off loses something
    condition: template
    value_template: "{{ event.event_type != 'supply_changed' or event.previous == 'on' }}"
  - alias: Whoever replaces a change has asked for that
    condition: template
    value_template: "{{ event.get('reason') != 'replaced' }}"
  - alias: A meter with a supply status tells of a cut that way, and once is enough
    condition: template
    value_template: >-
      {{ event.get('alarm') not in alarms_of_a_cut or not
         device_entities(device_id(trigger.entity_id)) | map('state_attr', 'options')
         | select | select('contains', 'off_armed') | list }}

actions:
  - variables:
      title: "{{ device_name(trigger.entity_id) }}"
      message: >-
        {% if event.event_type == 'alarm' %}Alarm: {{ event.alarm | replace('_', ' ') }}.
        {% elif event.event_type == 'meter_silent' %}The meter has gone silent. The supply may be off.
        {% elif event.event_type == 'supply_change_missed' %}The supply was to be
        {{ 'restored' if event.status == 'on' else 'cut' }}, but that
        {{ 'could not be confirmed' if event.reason == 'unconfirmed' else 'has not happened' }}.
        {% elif event.status == 'off_armed' %}The supply is off, and can be reconnected.
        {% else %}The supply is off.{% endif %}
  - sequence: !input notify
