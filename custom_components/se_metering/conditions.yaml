.common:
  target: &meter
    entity:
      integration: se_metering
      domain: event
  behavior: &behavior
    required: true
    default: any
    selector:
      automation_behavior:
        mode: condition
  for: &for
    required: true
    default: "00:00:00"
    selector:
      duration:

supply_is:
  target: *meter
  fields:
    status:
      required: true
      selector:
        select:
          translation_key: supply_status
          multiple: true
          options: ["on", off_armed, "off"]
    behavior: *behavior
    for: *for

tier_is:
  target: *meter
  fields:
    tier:
      required: true
      default: 1
      selector:
        number: {min: 0, max: 48, mode: box}
    behavior: *behavior
    for: *for
