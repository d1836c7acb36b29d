settings:
  demand:
    continuous_flow_hours:
      - Leak alarm after
      - Hours of use without a pause. Left empty, it is 24 for water and off for gas. 0 turns it off.
    burst_flow:
      - Burst alarm above
      - A flow that lasts five minutes. Left empty, it is 2 m³/h (2000 L/h) for water and off for gas. 0 turns it off.
  advanced:
    silent_after:
      - Silent after
      - How long the meter may go unheard before it counts as silent. Left empty, this follows how often it reports.

services:
  get_action_result:
    fields:
      device_id:
        required: true
        selector: {device: {entity: {integration: se_metering}}}
      request_id: {required: true, selector: {text: {}}}
      endpoint:
        selector: {number: {min: 1, max: 254, mode: box}}

icons:
  services:
    get_action_result: {service: "mdi:tray-arrow-up"}
  entity:
    sensor:
      tier: {default: "mdi:cash-clock"}
      pending_supply_change: {default: "mdi:calendar-clock"}
    binary_sensor:
      continuous_flow: {default: "mdi:pipe-leak"}
      burst_flow: {default: "mdi:pipe-disconnected"}
  triggers:
    supply_changed: {trigger: "mdi:electric-switch"}
    alarm: {trigger: "mdi:alarm-light-outline"}
    tier_changed: {trigger: "mdi:cash-clock"}
    demand_near_limit: {trigger: "mdi:gauge-full"}
    demand_back_below: {trigger: "mdi:gauge-low"}
    meter_silent: {trigger: "mdi:access-point-off"}
  conditions:
    supply_is: {condition: "mdi:electric-switch"}
    tier_is: {condition: "mdi:cash-clock"}

translations:
  triggers:
    supply_changed:
      name: Meter supply changed
      description: Triggers when a meter cuts, arms or restores the supply.
      fields:
        status: {name: New status, description: Any change if none is chosen.}
    alarm:
      name: Meter alarm raised
      description: Triggers when a meter raises an alarm.
      fields:
        alarm: {name: Alarms, description: Any alarm if none is chosen.}
    tier_changed:
      name: Tariff tier changed
      description: Triggers when a meter moves to another tariff tier.
      fields:
        tier: {name: New tier, description: "Its number, your name for it, or the meter's text. Any tier if left out."}
        previous: {name: Previous tier, description: "The tier that has ended, in the same way. Any tier if left out."}
    meter_silent:
      name: Meter went silent
      description: Triggers when a meter is not heard for longer than usual, as in a power cut.
    demand_near_limit:
      name: Demand near limit
      description: Triggers when a meter's demand, or any power sensor, rises to a share of a limit.
      fields:
        percent: {name: Share of the limit, description: The power must fall below this share before it can trigger again.}
        for: {name: For at least, description: A few minutes keep a kettle from counting.}
        basis: &basis {name: Judge by, description: "The power now, or the average of the running demand window."}
        limit: &limit {name: Limit, description: "In kW or kVA. If left out or 0, the meter's own, or the one in its settings."}
    demand_back_below:
      name: Demand back below limit
      description: Triggers when a meter's demand, or any power sensor, falls back below a share of a limit.
      fields:
        percent: {name: Share of the limit, description: The power must have reached this share first.}
        for: {name: For at least, description: How long the power must stay below.}
        basis: *basis
        limit: *limit
  conditions:
    supply_is:
      name: Meter supply status
      description: Tests whether a meter's supply is on, off or armed.
      fields:
        status: {name: Status, description: The condition passes for any of these.}
        behavior: &behavior {name: Condition passes if, description: How to judge several meters.}
        for: &for {name: For at least, description: How long it must have been so.}
    tier_is:
      name: Tariff tier
      description: Tests which tariff tier a meter is in.
      fields:
        tier: {name: Tier, description: "Its number (0 for none), your name for it, or the meter's text."}
        behavior: *behavior
        for: *for
  selector:
    demand_basis:
      options: {now: Power now, window: Window average}
    alarm:
      options: {continuous_flow: Continuous flow, burst_flow: Burst flow}
  entity:
    sensor:
      tier:
        name: Tariff tier{meter}
        state_attributes:
          name: {name: Name of the tier}
      pending_supply_change:
        name: Scheduled supply change{meter}
        state_attributes:
          status: {name: New supply status}
          count: {name: Scheduled changes}
          queued: {name: Waits for the meter to wake}
    binary_sensor:
      continuous_flow: {name: "Continuous flow{meter}"}
      burst_flow: {name: "Burst flow{meter}"}
    event:
      events:
        state_attributes:
          event_type:
            state: {meter_silent: Meter went silent, meter_back: Meter is back, supply_change_missed: Supply change missed}
  services:
    get_action_result:
      name: Get result of queued action
      description: Tells whether an action still waits for a sleeping meter, or how it ended and what the meter answered.
      fields:
        device_id: {name: Meter, description: The Zigbee device that has the meter.}
        request_id: {name: Request ID, description: "As the queued action answered it, or as the logbook shows it."}
        endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  exceptions:
    no_such_request: {message: "{meter} has no such request. Only the latest 50 results are kept."}
  options:
    step:
      init:
        data:
          blueprints: Install the blueprints
        data_description:
          blueprints: Adds ready-made automations under Settings → Automations & scenes → Blueprints. A copy that you have edited is never overwritten.
    error:
      blueprints_not_written: The folder blueprints/automation/se_metering cannot be written. The log says why.
  issues:
    cannot_poll_fast:
      title: An automation asks {name} for a fast poll, which it cannot do
      description: >-
        **{name}** sends its readings when it chooses and cannot be asked for them, so the blueprint **Fast poll while an appliance runs** does nothing.
        Choose another meter in that automation, or delete it.
    not_a_credit:
      title: The automation {name} does not watch a credit
      description: >-
        **{name}** is made from the blueprint for low prepayment credit, but its sensor is not a credit.
        Choose the meter's **Credit** sensor there. Only a prepayment meter has one.
    no_limit:
      title: An automation needs a power limit for {name}
      description: >-
        An automation waits for **{name}** to cross a share of its limit, but no limit is known, so it will never run.
        Enter **Power limit** in the meter's settings, on the SE Metering page, or enter **Limit** in the trigger or the blueprint.
    no_power:
      title: An automation waits for the power of {name}, which has none
      description: >-
        **{name}** measures no power or energy, so a demand trigger on it will never run.
        Choose an electricity meter or a power sensor. For water and gas, use **Meter alarm raised** with **Burst flow**.
    no_window:
      title: An automation waits for a window average that {name} does not have
      description: >-
        Only a meter has a demand window, and **{name}** does not belong to one, so the trigger will never run.
        Choose a meter, or set **Judge by** to **Power now**.
    no_supply_status:
      title: An automation needs a supply status that {name} does not have
      description: >-
        **{name}** does not say whether the supply is on, so a trigger on that will never run and a condition will never pass.
        To learn of a power cut, use the trigger **Meter went silent** instead.
    supply_sensor_disabled:
      title: An automation needs the supply status of {name}
      description: >-
        A condition tests the supply of **{name}**, but the sensor is disabled, so it will never pass.
        Enable **Supply** on the device's page.
    no_such_alarm:
      title: An automation waits for an alarm that {name} cannot raise
      description: >-
        **{name}** has no way to raise the chosen alarms, so the trigger will never run. Choose other alarms, or none to get all.
        For **Continuous flow** and **Burst flow**, set **Leak alarm after** or **Burst alarm above** in a water or gas meter's settings.
    no_tiers:
      title: An automation needs tariff tiers that {name} does not have
      description: >-
        **{name}** names no tariff tier and does not count in two or more, so a tier trigger will never run and a condition will never pass.
        Use a **Time** trigger or condition with the hours of your tariff instead.
    no_such_tier:
      title: An automation names a tier that {name} does not have
      description: >-
        **{name}** has no tier with the number or name in one of your automations, which will therefore never run.
        Enter the tier's number there, or give the tier that name in the meter's settings.
    events_disabled:
      title: An automation needs the events of {name}
      description: >-
        A trigger waits for an event of **{name}**, but its event entity is disabled, so it will never run.
        Enable **Meter events** on the device's page.
    no_meter_in_target:
      title: An automation finds no meter in {name}
      description: >-
        A trigger or condition of SE Metering has the target **{name}**, which holds no meter, so it will never run or pass.
        Choose a meter as its target, or add the meter on the SE Metering page.
