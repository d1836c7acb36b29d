# Finding and fixing the faults of statistics.
shared:
  which: &which
    device_id:
      selector: {device: {entity: {integration: se_metering}}}
    statistic_id:
      example: sensor.plug_summation_delivered
      selector: {statistic: {}}
    start: {selector: {datetime: {}}}
    end: {selector: {datetime: {}}}
  which_texts: &which_texts
    device_id: {name: Meter, description: "The meter whose totals to look at, with ZHA's own sensors for it. Without this or a statistic, every meter and every total of the Energy dashboard is looked at."}
    statistic_id: {name: Statistic, description: "Any statistic of energy, gas or water, whichever integration made it."}
    start: {name: Start, description: Leaves out the faults that ended before this.}
    end: {name: End, description: Leaves out the faults that began after this.}

services:
  check_statistics:
    fields: *which
  fix_statistics:
    fields:
      <<: *which
      faults:
        selector: {text: {multiple: true}}
  undo_statistics_fix:
    fields:
      fix_id:
        required: true
        selector: {text: {}}

icons:
  services:
    check_statistics: {service: "mdi:database-search-outline"}
    fix_statistics: {service: "mdi:database-edit-outline"}
    undo_statistics_fix: {service: "mdi:undo"}

translations:
  services:
    check_statistics:
      name: Check statistics
      description: Looks for spikes and other use that was booked wrongly, and says what would be right. It changes nothing.
      fields: *which_texts
    fix_statistics:
      name: Fix statistics
      description: Corrects the use that was booked wrongly, and its cost. It answers with the id that undoes this.
      fields:
        <<: *which_texts
        faults: {name: Faults, description: The ids that Check statistics gave. The certain faults if left out.}
    undo_statistics_fix:
      name: Undo statistics fix
      description: Puts the statistics back as they were before a fix.
      fields:
        fix_id: {name: Fix, description: "The id that Fix statistics, Import history, a replacement or the repair gave."}
  exceptions:
    meter_or_statistic:
      message: Choose a meter or a statistic, but not both.
    no_statistics:
      message: There are no statistics, because Home Assistant's recorder is not set up.
    unknown_statistic:
      message: "There is no statistic {statistic_id}. Look up its id in Home Assistant's list of statistics. A new sensor has one after five minutes."
    statistic_without_sum:
      message: "{statistic_id} holds mean values, such as a power, and no use. Choose the statistic of a total."
    not_a_use_statistic:
      message: "{statistic_id} does not count energy, gas or water. To correct a cost, fix the total that it belongs to."
    statistics_unreadable:
      message: The statistics cannot be read now. Check that the recorder is running, and try again.
    stale_fault:
      message: "There is no fault {fault} here, so nothing was changed. It may have been fixed already. Check the statistics again."
    unknown_fix:
      message: There is no such fix, or it has been undone already. Nothing was changed.
  config_subentries:
    meter:
      step:
        preview:
          data:
            correct_past: Correct the past as well
          data_description:
            correct_past: The use and cost booked so far change by the same factor. The meter's card can undo that.
  selector:
    fault:
      options:
        line: "{name}, {when}: {booked} booked, {right} used"
        line_without_use: "{name}, {when}: {booked} booked, no use known"
        uncertain: "{line} (not certain)"
        several: "{count} smaller faults since {day}"
        period: "{day} to {last}"
        day: "{day} {month} {year}"
        months: January February March April May June July August September October November December
        number: "1,234.5"
  issues:
    spoiled_statistics:
      title: Your meters' history has faults
      fix_flow:
        abort:
          not_loaded: SE Metering is not running, or no longer has this meter.
          left_alone: Nothing was fixed. The meter's card still shows these faults, and can fix them.
          no_faults: These faults are no longer there.
        error:
          changed: The statistics have changed meanwhile, so nothing was fixed. This is the list as it is now.
          nothing_ticked: Nothing is ticked. Tick the faults to fix, or submit again to leave the history as it is.
          not_written: The statistics cannot be written now. Check that the recorder is running and that the disk has room.
        step:
          choose:
            title: Which faults should be fixed?
            description: |-
              These hours booked use that nobody had. A fix corrects them and their cost, leaves all other hours as they are, and can be undone.

              A line that is not certain may be true use, your own adjustment, or a meter that was replaced. What you leave unticked stays as it is, and only the meter's card still shows it.
            data:
              faults: Faults to fix
          done:
            title: The history is fixed
            description: |-
              The Energy dashboard now shows the corrected use.

              For a week, the meter's card shows before and after, with a button to undo. The action **Undo statistics fix** works at any time, with the ID `{fix_id}`.
