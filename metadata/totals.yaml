# Repairs about lifetime totals.
abort: &abort
  not_loaded: SE Metering is not running, or no longer has this meter.

translations:
  issues:
    counter_discontinuity:
      title: The counter of {meter} has jumped
      fix_flow:
        abort: *abort
        step:
          confirm:
            title: Show the number on the meter again?
            description: |-
              {meter} went on counting from another number than before. That happens when a meter is reset or replaced, loses its last readings in a power cut, or runs over its last digit.

              The jump was not booked as use. At that moment the meter said **{reading}** and the sensor **{total}**, and the sensor has kept that distance since. Your statistics are right as they are, so you can ignore this.

              Submit to make the sensor show the meter's number again. Its statistics are corrected within minutes, but the Energy dashboard's cost sensors and any utility meter that follows it count the jump.

              If the meter did not jump, its divisor may be wrong, or its highest believable demand too low. Both are in the meter's settings.
    unit_class_changed:
      title: The statistics of {meter} have stopped
      fix_flow:
        abort: *abort
        step:
          confirm:
            title: Start new statistics?
            description: |-
              {meter} now counts in {unit}, and its statistics so far cannot be converted to that. No new ones are recorded until the old ones are set aside.

              Submit to start new ones. The old ones stay, under the sensor's ID with today's date, where any statistics graph can show them.
    power_of_ten:
      title: The total and the demand of {meter} disagree
      fix_flow:
        abort: *abort
        step:
          init:
            title: Which of the two is wrong?
            description: |-
              For hours, the growth of the total and the demand of {meter} have been a factor of {factor} apart. Compare them with the meter's display or your bill.

              A corrected total jumps. Its statistics do not count that jump, but the Energy dashboard's cost sensors and any utility meter that follows it do. What was booked before stays as it is.
            menu_options:
              total: "The total: {total} should be {corrected_total}"
              demand: "The demand: {demand} should be {corrected_demand}"
