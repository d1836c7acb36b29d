# Taking over ZHA's sensors, and carrying on from a meter that was replaced.
shared:
  what_happens: &what_happens >-
    This guards the sensors' states as well as their statistics. Our guarded totals get the entity IDs and the history of ZHA's totals, which are disabled. Your Energy
    dashboard and automations carry on, and no statistic is lost. You can undo this in each meter's settings.
    ZHA then reloads, so your Zigbee devices pause for a moment.
  in_place: &in_place >-
    Keeps false readings out of the statistics of ZHA's sensors, and out of their costs. No entity is renamed or disabled.
  replaces: &replaces
    replaces_too_early: This meter has no total yet. Try again when it has reported one.
    replaces_no_total: Home Assistant has no statistics of a total under that name. Choose the old meter's energy, gas or water sensor.
    replaces_itself: That sensor belongs to this very device. Choose the total of the old one.
    replaces_other_unit: The old statistics are in a unit that does not fit this meter. Set this meter's unit first.
    replaces_in_use: The old sensor is defined in YAML and still running. Remove it there first.
    replaces_running: The old meter is still counting, and would no longer be recorded. If it is out of use, disable its sensor first.

settings:
  totals:
    protect:
      - Protect ZHA's sensors
      - *in_place
    keep_history:
      - Take over the history of ZHA's sensors
      - *what_happens
    replaces:
      - This meter replaces
      - Choose the total of the old device or integration. This meter gets its entity ID and carries its statistics on. The old sensor is disabled.

services:
  take_over_history:
    fields:
      device_id:
        selector: {device: {multiple: true, entity: {integration: se_metering}}}
  continue_history:
    fields:
      device_id:
        required: true
        selector: {device: {entity: {integration: se_metering}}}
      statistic_id:
        required: true
        selector: {statistic: {}}
      endpoint:
        selector: {number: {min: 1, max: 254, mode: box}}

icons:
  services:
    take_over_history: {service: "mdi:shield-check-outline"}
    continue_history: {service: "mdi:swap-horizontal"}

translations:
  services:
    take_over_history:
      name: Take over history
      description: *what_happens
      fields:
        device_id: {name: Meters, description: Every meter if left out.}
    continue_history:
      name: Continue history
      description: Lets a new meter carry on under the entity ID and the statistics of the one that it replaces.
      fields:
        device_id: {name: Meter, description: The new meter.}
        statistic_id: {name: Replaces, description: The total of the old device or integration. Its sensor is disabled.}
        endpoint: {name: Endpoint, description: "Which meter, on a device that has several. The first if left out."}
  selector:
    notice:
      options:
        not_given_back: "`{old}` keeps its history, but could not be given back without the recorder. `{new}` counts from now on: choose it in the Energy dashboard, or add SE Metering again."
  exceptions:
    replaces_too_early: {message: "{meter} has no total yet. Try again when it has reported one."}
    replaces_no_total: {message: "Home Assistant has no statistics of a total called {statistic_id}. Choose the old meter's energy, gas or water sensor."}
    replaces_itself: {message: "{statistic_id} is a sensor of {meter} itself. Choose the total of the old device."}
    replaces_other_unit: {message: "The unit of {statistic_id} does not fit {meter}. Set the meter's unit first."}
    replaces_in_use: {message: "{statistic_id} is defined in YAML and still running. Remove it there first."}
    replaces_running: {message: "{statistic_id} is still counting, and would no longer be recorded. If its meter is out of use, disable that sensor first."}
    handover_waits: {message: "The statistics cannot be moved now, and nothing is lost. It is tried again every five minutes, and the log has the cause."}
    replacement_changed: {message: "The statistics of that replacement have been changed or deleted since, so nothing was undone. If a later fix changed them, undo that one first."}
    replacement_moved: {message: "The new meter no longer has the entity ID that it got, so nothing was undone. If a later takeover or replacement moved it, undo that one first."}
  config:
    step:
      user:
        data:
          protect: Protect these meters
          keep_history: Take over ZHA's sensors
        data_description:
          protect: *in_place
          keep_history: *what_happens
  options:
    step:
      init:
        data:
          protect: Protect all meters now
          protect_new_meters: Protect new meters by themselves
        data_description:
          protect: Turns on Protect for each meter that is not taken over. No entity is renamed or disabled.
          protect_new_meters: The statistics of ZHA's sensors are kept true for each meter that joins later.
  config_subentries:
    meter:
      step:
        replace:
          title: Carry this history on?
          description: |-
            **{meter}** replaces **{old}**.

            - The old history stays: **{history}**, until {until}.
            - What the new meter has counted is added, with its cost: **{added}**.
            - The new total goes on as `{entity_id}`. The old sensor, if there is one, is disabled.

            Submit to save. You can undo this.
          data:
            back: No, go back to the settings
          data_description:
            back: Nothing is saved, and the form keeps what you entered.
      abort:
        replaced: The history carries on. To undo that, run the action **Undo statistics fix** with `{fix_id}`.
      error:
        <<: *replaces
        no_zha_sensor: ZHA has no enabled total for this meter, so there is no history to take over.
        no_value: This meter shows no total now. Try again when it has reported one.
        units_differ: ZHA's total has another unit than ours, so its history cannot carry on.
  issues:
    unprotected_no_zha_sensor:
      title: Some meters have no total in ZHA
      description: |-
        ZHA has no enabled total for these meters, so there is no history to take over:

        {meters}

        Choose our sensor in the Energy dashboard, and turn off **Take over the history of ZHA's sensors** in the meter's settings.
    unprotected_no_value:
      title: Some meters are not protected yet
      description: |-
        These meters have not reported a total:

        {meters}

        Check that they are powered and in reach. They are protected as soon as they report.
    unprotected_units_differ:
      title: Some meters count in another unit than ZHA
      description: |-
        The history of ZHA's sensors is in a unit that does not fit these meters:

        {meters}

        Choose our sensor in the Energy dashboard, and turn off **Take over the history of ZHA's sensors** in the meter's settings.
    unprotected_failed:
      title: Some meters could not be protected
      description: |-
        The statistics of these meters could not be moved, and nothing is lost:

        {meters}

        Check that the recorder is running and that the disk has room. It is tried again every five minutes, and the log has the cause.
