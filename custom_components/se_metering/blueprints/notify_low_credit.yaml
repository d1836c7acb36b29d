blueprint:
  name: Notify when prepayment credit is running low
  description: >-
    Tells you once when a meter's credit falls below a level, and again only
    after it has been topped up.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    credit:
      name: Credit
      description: The meter's Credit sensor.
      selector:
        entity:
          filter: {integration: se_metering, domain: sensor}
    level:
      name: Level
      description: In the unit of that sensor.
      default: 5
      selector:
        number: {min: -1000000, max: 1000000, step: any, mode: box}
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
  - trigger: numeric_state
    entity_id: !input credit
    below: !input level

conditions:
  - alias: A sensor that comes back with its old value has nothing new to say
    condition: template
    value_template: "{{ trigger.from_state is not none and is_number(trigger.from_state.state) }}"

actions:
  - variables:
      title: "{{ device_name(trigger.entity_id) }}"
      message: "Credit is running low: {{ states(trigger.entity_id, rounded=true, with_unit=true) }} left."
  - sequence: !input notify
