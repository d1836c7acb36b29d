# Protecting the totals of other integrations.
shared:
  step: &step
    title: Protect your meters' sensors
    description: >-
      SE Metering keeps false zeros and spikes out of the statistics of these totals, and out of their costs.
      The sensors and your Energy dashboard stay as they are.
    data:
      entity_ids: Totals of energy, gas or water
    data_description:
      entity_ids: Those of your Energy dashboard are chosen already. They may come from any integration.
  errors: &errors
    no_sensor_chosen: Choose at least one sensor.
    too_many_sensors: At most {most} sensors can be protected.
    no_total: "`{sensor}` is not a total of energy, gas or water. It needs one of those device classes, a fitting unit, and the state class total or total increasing."
    guarded_already: "`{sensor}` belongs to a meter that SE Metering has already. If it is ZHA's, turn on Protect in that meter's settings."
    follows_a_total: "`{sensor}` is a utility meter that follows a protected total, and is corrected with it. Leave it out."
    has_guarded_helper: "A utility meter that follows `{sensor}` is protected already. Delete that meter from SE Metering first, as it will be corrected with its total."

translations:
  config:
    step:
      sensors: *step
    error: *errors
    abort:
      sensors_set_up: SE Metering protects other integrations' sensors already. Choose Add meter on its page to protect more.
  config_subentries:
    meter:
      step:
        sensors: *step
      error: *errors
      abort:
        sensors_added: These sensors are protected from now on.
  issues:
    sensor_gone:
      title: The sensor of {meter} is gone
      description: >-
        It has been deleted or disabled, or its integration no longer provides it. Its statistics stay as they are,
        and it is protected again as soon as it is back. If it is gone for good, delete this meter on SE Metering's page.
    sensor_changed:
      title: The sensor of {meter} is no longer the same kind of total
      description: >-
        Its device class, state class or unit has changed, so it is not protected now. Its statistics stay as they are.
        If the change is meant, delete this meter on SE Metering's page, and add the sensor again.
    sensor_rescaled:
      title: The total of {meter} has become {factor} times as high
      fix_flow:
        abort:
          not_loaded: SE Metering is not running, or no longer has this meter.
        step:
          init:
            title: Which number is on the meter?
            description: |-
              The sensor has jumped to {factor} times its number, and counts on from there. That happens when its integration lacks the device's divisor, or after a firmware update.

              The jump was not booked. For now, the use since then is booked at the earlier scale. If the new one is right, that use is corrected.
            menu_options:
              earlier: "About {earlier}: keep the earlier scale"
              now: "About {now}: take the new one"
