# Repairs about lifetime totals.
abort: &abort
  not_loaded: SE Metering is not running, or no longer has this meter.

settings:
  totals:
    counter:
      - Kind of counter
      - What it means when the total falls. Left empty, that is learned from the readings.

translations:
  selector:
    counter:
      options: &kinds
        lifetime: It only ever rises
        restarts: It starts again at each use or each day
        net: It runs backwards while exporting
  issues:
    counter_discontinuity:
      title: The counter of {meter} has jumped
      fix_flow:
        abort: &answered
          <<: *abort
          settled: Later readings have settled this, so there is nothing left to answer.
          another_question: Your answer is saved. This meter has jumped more than once, so open the repair again for the next jump.
        step:
          init:
            title: Was this really used?
            description: |-
              Between {since} and {until}, the counter of {meter} rose by **{amount}** in one step. Either it stood still while that much was used and then caught up, or it leapt by itself. Its readings cannot tell which.

              For now, **{booked}** of it is in your statistics. After your answer they are corrected for that time, and the sensor shows the number on the meter.
            menu_options:
              not_used: "It leapt: book none of it"
              used: "It was used: book {amount}"
          confirm:
            title: Match the sensor to the meter again?
            description: |-
              {meter} went on counting from another number than before. That happens when a meter is reset or replaced, loses its last readings in a power cut, or runs over its last digit.

              The jump was not booked as use. At that moment the meter said **{reading}** and the sensor **{total}**, and the sensor has kept that distance since. Your statistics are right as they are, so you need not do anything.

              Submit to make the sensor show the meter's number again. That is not booked as use either.

              If the meter did not jump, its divisor may be wrong, or its highest believable demand too low. Both are in the meter's settings.
    counter_fell_back:
      title: The counter of {meter} has fallen back
      fix_flow:
        abort: *answered
        step:
          init:
            title: Did the meter lose its power?
            description: |-
              The counter of {meter} has fallen back by **{amount}** after {until}, and counts on from there. A meter that loses its power can forget its last use. Otherwise, some of its readings were false.

              For now your statistics follow the meter. If it has forgotten that use, it is added between {since} and {until}.
            menu_options:
              not_used: "No: follow the meter"
              used: "Yes, there was a power cut: add {amount}"
    no_scale:
      title: "{meter} cannot show a number"
      fix_flow:
        abort:
          <<: *abort
          to_settings: The meter's settings open next.
        step:
          confirm:
            title: Say what this meter counts
            description: |-
              {meter} sends a count, but no unit or scale that makes sense. Nothing is shown or recorded for it until you say what it counts.

              Submit to open its settings, and fill in **Scale and unit** there. You see the reading before anything is saved.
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
    counter_kind:
      title: The counter of {meter} keeps falling
      fix_flow:
        abort: *abort
        step:
          init:
            title: How does this counter work?
            description: |-
              The total of {meter} has fallen again and again. Some counters do that by design: a water valve may count each run from zero, and a clamp meter may subtract what your solar panels export.

              Until you say so, each fall is taken for a fault, and some use may go unbooked. You can change your answer in the meter's settings.
            menu_options: *kinds
    total_runs_away:
      title: The total of {meter} rises impossibly fast
      description: |-
        {meter} has reached **{held}** in steps that such a device cannot use. None of that is booked, and the sensor stays at **{total}**.

        Its divisor is probably wrong. Correct it in the meter's settings. If the use is real, raise the highest believable demand there.
    total_stands_still:
      title: The total of {meter} stands still
      fix_flow:
        abort: *abort
        step:
          confirm:
            title: Check the meter
            description: |-
              The total of {meter} has stayed at **{total}** for hours, although its power says that something is being used. The meter has probably stopped measuring, and that use is missing from your statistics.

              Switching the meter off and on again often revives it. This goes away when the total moves.
    power_of_ten:
      title: The total and the demand of {meter} disagree
      fix_flow:
        abort:
          <<: *abort
          power_is_not_ours: That power comes from another integration, so it can only be corrected there. The total stays as it is, and you will not be asked again.
        step:
          init:
            title: Which of the two is wrong?
            description: |-
              For hours, the growth of the total and the demand of {meter} have been a factor of {factor} apart. Compare them with the meter's display or your bill.

              A corrected total jumps, and that jump is not booked as use. What was booked before stays as it is.
            menu_options:
              total: "The total: {total} should be {corrected_total}"
              demand: "The demand: {demand} should be {corrected_demand}"
              power: "The power: {demand} should be {corrected_demand}"
