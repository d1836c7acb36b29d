name: Something is wrong
description: A wrong or missing reading, a meter that is not found, or an action that fails.
labels: [bug]
body:
  - type: textarea
    id: problem
    attributes:
      label: What happened, and what did you expect?
      description: For a wrong reading, give both the meter's own display and Home Assistant's number, with their units.
    validations:
      required: true
  - type: textarea
    id: diagnostics
    attributes:
      label: Diagnostics download
      description: >-
        Open Settings > Devices & services > SE Metering, choose Download diagnostics
        in the three-dot menu, and drop the file here. We can run it as a simulated copy
        of your meter. Addresses and serial numbers are removed from it; your readings are not.
    validations:
      required: true
  - type: input
    id: meter
    attributes:
      label: The meter's make and model
    validations:
      required: true
  - type: input
    id: stick
    attributes:
      label: Zigbee stick
  - type: textarea
    id: log
    attributes:
      label: Log
      description: Lines that mention se_metering. Leave out install codes and network keys.
      render: text
