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

services:
  list_mirrors: {}
  remove_mirror:
    fields:
      <<: *meter
      endpoint: *which
  request_mirror_update:
    fields:
      <<: *meter
      data:
        selector:
          select:
            translation_key: mirror_data
            multiple: true
            options:
              - static_basic
              - static_metering
              - static_prepayment
              - metering_day
              - metering_week
              - metering_month
              - metering_year
              - prepayment_day
              - prepayment_week
              - prepayment_month
              - prepayment_year
      endpoint: *which
  cancel_queued_action:
    fields:
      <<: *meter
      request_id: {selector: {text: {}}}
      endpoint: *which
  send_tunnel_data:
    fields:
      <<: *meter
      data:
        required: true
        example: "a1b2c3"
        selector: {text: {}}
      tunnel_id: {selector: {number: {min: 0, max: 65534, mode: box}}}
      endpoint: *which

icons:
  services:
    list_mirrors: {service: "mdi:mirror-rectangle"}
    remove_mirror: {service: "mdi:close-box-outline"}
    request_mirror_update: {service: "mdi:refresh"}
    cancel_queued_action: {service: "mdi:tray-remove"}
    send_tunnel_data: {service: "mdi:tunnel-outline"}
  entity:
    sensor:
      last_report: {default: "mdi:clock-check-outline"}
      pending: {default: "mdi:tray-full", state: {"0": "mdi:tray"}}
      credit_remaining: {default: "mdi:wallet-outline"}
      emergency_credit_remaining: {default: "mdi:lifebuoy"}
      accumulated_debt: {default: "mdi:cash-minus"}
      debt_amount: {default: "mdi:cash-minus"}
      low_credit_warning_level: {default: "mdi:wallet-outline"}

translations:
  options:
    step:
      init:
        data:
          mirror_capacity: Mirrors for sleeping meters
        data_description:
          mirror_capacity: How many battery meters can keep their readings here while they sleep. Lowering it removes no mirror; 0 grants no new one.
    error:
      mirror_capacity_not_whole: For the number of mirrors, enter a whole number from 0 to 32.
  services:
    list_mirrors:
      name: List mirrors
      description: Lists the sleeping meters that keep their readings here, with what waits for each.
    remove_mirror:
      name: Remove mirror
      description: Drops a meter's mirror and cancels what waits for it. The meter is told when it next wakes, and may ask for a new one.
      fields:
        <<: *meter_texts
    request_mirror_update:
      name: Request mirror update
      description: Asks a sleeping meter to report more than its usual readings when it next wakes.
      fields:
        <<: *meter_texts
        data: {name: Data, description: What the meter should report. All its fixed data if left out.}
    cancel_queued_action:
      name: Cancel queued action
      description: Takes back actions that still wait for a sleeping meter.
      fields:
        <<: *meter_texts
        request_id: {name: Request ID, description: As the queued action answered it. Every waiting action if left out.}
    send_tunnel_data:
      name: Send tunnel data
      description: Sends bytes, unchanged, through the tunnel that a meter has opened.
      fields:
        <<: *meter_texts
        data: {name: Data, description: "1 to 68 bytes, as pairs of hex digits."}
        tunnel_id: {name: Tunnel ID, description: The meter's newest tunnel if left out.}
  selector:
    mirror_data:
      options:
        static_basic: Maker and model
        static_metering: Fixed metering data
        static_prepayment: Fixed prepayment data
        metering_day: Use by day
        metering_week: Use by week
        metering_month: Use by month
        metering_year: Use by year
        prepayment_day: Cost by day
        prepayment_week: Cost by week
        prepayment_month: Cost by month
        prepayment_year: Cost by year
  entity:
    sensor:
      last_report: {name: "Last report{meter}"}
      pending:
        name: Waiting requests{meter}
        state_attributes:
          requests: {name: Requests}
      credit_remaining: {name: "Credit{meter}"}
      emergency_credit_remaining: {name: "Emergency credit{meter}"}
      accumulated_debt: {name: "Accumulated debt{meter}"}
      debt_amount: {name: "Debt {number}{meter}"}
      low_credit_warning_level: {name: "Low credit level{meter}"}
    binary_sensor:
      low_credit:
        name: Low credit{meter}
        state: {"on": "Yes", "off": "No"}
      emergency_credit_in_use:
        name: Emergency credit in use{meter}
        state: {"on": "Yes", "off": "No"}
      credit_exhausted:
        name: Credit used up{meter}
        state: {"on": "Yes", "off": "No"}
  exceptions:
    not_mirrored: {message: "{meter} has no mirror. Only a meter that asks for one gets one."}
    mirror_is_one_way: {message: "{meter} only reports to its mirror, and never looks whether anything waits for it."}
    queue_full: {message: "{limit} such actions already wait for {meter} to wake. Wait for their results, or cancel some."}
    not_queued: {message: "No such request waits for {meter}. It may have been sent already."}
    no_tunnel: {message: "{meter} has no such tunnel open. Only the meter can open one."}
    tunnel_data_too_long: {message: "{meter} takes at most {limit} bytes at a time through its tunnel."}
