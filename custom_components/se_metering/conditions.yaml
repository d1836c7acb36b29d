.common:
  target: &meter
    entity:
      domain: event
      device_class: meter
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
      example: 1
      selector:
        text:
    behavior: *behavior
    for: *for
