# Matching a total to the meter's dial.
settings:
  scale:
    reading:
      - My meter reads
      - The number on its dial right now, if the total differs. The total counts on from there, and the jump is not booked as use.

services:
  set_reading:
    fields:
      device_id:
        required: true
        selector: {device: {entity: {integration: se_metering}}}
      reading:
        required: true
        example: 4711.25
        selector: {number: {min: 0, max: 1000000000000, step: any, mode: box}}
      attribute:
        example: current_summation_received
        selector: {text: {}}
      endpoint:
        selector: {number: {min: 1, max: 254, mode: box}}

icons:
  services:
    set_reading: {service: "mdi:counter"}

translations:
  services:
    set_reading:
      name: Set reading
      description: Makes a total show the number on the meter's dial. The jump is not booked as use.
      fields:
        device_id: {name: Meter, description: The device that has the meter.}
        reading: {name: Reading, description: "The number on the dial right now, in the meter's unit."}
        attribute: {name: Total, description: "Which total, by its name or id. The main one if left out."}
        endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  exceptions:
    not_a_total:
      message: "{attribute} is not a lifetime total. Name one, such as current_summation_received, or leave the field out."
    no_total_yet:
      message: "{meter} has no number for {attribute}, or a doubtful one. Wake the meter, wait for its next reading, and try again."
  config_subentries:
    meter:
      step:
        preview:
          data:
            correct_demand: Correct the demand as well
          data_description:
            correct_demand: The demand has a divisor of its own, which stays as it is. Turn this on if the demand is wrong by the same factor as the total.
      error:
        no_total_yet: The meter has sent no total yet, or a doubtful one. Leave its reading empty for now, and try again when it has sent another.
  issues:
    divisor_suggested:
      title: "{meter} does not keep up with its dial"
      fix_flow:
        abort:
          not_loaded: SE Metering is not running, or no longer has this meter.
        step:
          confirm:
            title: Correct the scale?
            description: |-
              Between your last two readings, the dial of {meter} moved by **{used}** and its total by **{counted}**.

              A **divisor of {divisor}** and a multiplier of {multiplier} would fit. A pulse counter's divisor is usually printed on the meter, as imp/kWh or imp/m³. If it says another number, enter that in the meter's settings.

              Submit to use them from your last reading on. If you mistyped a reading, close this and enter it again.
            data:
              correct_demand: Correct the demand as well
            data_description:
              correct_demand: "{demand} becomes {corrected_demand}. Turn this off if the power or flow is right as it is."
