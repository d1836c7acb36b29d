icons:
  triggers:
    supply_changed: {trigger: "mdi:electric-switch"}
    alarm: {trigger: "mdi:alarm-light-outline"}
    tier_changed: {trigger: "mdi:cash-clock"}
    demand_near_limit: {trigger: "mdi:gauge-full"}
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
        tier: {name: New tier, description: Any change if left out.}
    demand_near_limit:
      name: Demand near limit
      description: Triggers when a meter's demand, or any power sensor, rises to a share of a limit.
      fields:
        percent: {name: Share of the limit, description: The power must fall below this share before it can trigger again.}
        limit: {name: Limit, description: "Your own limit. If left out or 0, the meter's, which few meters have."}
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
        tier: {name: Tier, description: "The tier's number on the meter, or 0 for none."}
        behavior: *behavior
        for: *for
