# Load control: its form, sensor, actions, errors and repairs.
shared:
  load: &load
    required: true
    selector:
      entity:
        filter: {domain: [switch, input_boolean, light, fan, number, input_number]}
  period: &period
    fields:
      entity_id: *load
      level:
        required: true
        example: 50
        selector: {number: {min: 0, max: 100, unit_of_measurement: "%"}}
      start:
        selector: {datetime: {}}
      end:
        required: true
        selector: {datetime: {}}
  load_text: &load_text {name: Load, description: "The switch, number, light or fan that you added as a load."}
  period_texts: &period_texts
    entity_id: *load_text
    start: {name: Start, description: Now if left out.}
    end: {name: End, description: At most 24 hours after the start.}
  labels: &labels
    schedule: Schedule
    meter: Stay under the limit of
    priority: Priority
    power: Power at full level
  help: &help
    schedule: A schedule helper. Its blocks may carry a level from 0 to 100 in their additional data; at all other times the level is 100.
    meter: The load is turned down when this meter's power limit would be passed.
    priority: Loads with a lower number are turned down first, and come back last. Empty is 0.
    power: It helps to turn down no more than is needed. If left empty, it is learnt from the meter.

services:
  limit_load: *period
  set_load_level: *period
  boost_load:
    fields:
      entity_id: *load
      duration:
        required: true
        example: 60
        selector: {number: {min: 0, max: 1440, mode: box, unit_of_measurement: min}}

icons:
  entity:
    sensor:
      load_level: {default: "mdi:tune-vertical"}
  services:
    limit_load: {service: "mdi:arrow-collapse-down"}
    set_load_level: {service: "mdi:tune-vertical"}
    boost_load: {service: "mdi:rocket-launch-outline"}

translations:
  config_subentries:
    load:
      entry_type: Load
      initiate_flow:
        user: Add load
        reconfigure: Load settings
      step:
        user:
          title: Add a load
          description: A load is an appliance that SE Metering may turn down, such as a car charger or a boiler. This is no substitute for a circuit breaker.
          data:
            entity_id: Controlled by
            direction: Direction
            <<: *labels
          data_description:
            entity_id: A switch, a light, a fan, or a number such as a charger's current.
            direction: Only a battery's discharge or an inverter feeds power in.
            <<: *help
        reconfigure:
          title: Load settings
          description: These are the settings of {load}. To control another entity, add a new load.
          data: *labels
          data_description: *help
      error:
        already_a_load: This entity is a load already.
        is_supply: This entity belongs to a meter. A meter's supply can never be a load.
        not_controllable: Choose a switch, a number, a light or a fan.
        no_level: This entity is unavailable or has no range. Try again when it shows a value.
        no_schedule: This schedule does not exist.
        input_with_meter: Turning down what feeds power in would only raise the demand. Leave the meter empty.
        not_a_meter: This device is not a running meter of SE Metering.
        meter_is_a_load: A load switches this meter's own supply. Choose the meter of the house.
        meter_without_limit: This meter has no limit. Set a power limit in its settings first.
      abort:
        already_configured: This entity is a load already.
        reconfigure_successful: The settings are saved.
  selector:
    load_direction:
      options:
        output: Uses power (output)
        input: Feeds power in (input)
  entity:
    sensor:
      load_level:
        name: "{load} level"
        state_attributes:
          reason:
            name: Reason
            state:
              maximum: Not held back
              schedule: Schedule
              setting: Set level
              boost: Boost
              limit: Limited
              shed: Staying under the meter's limit
              meter_silent: Waiting for the meter
          until: {name: Until}
          held_back: {name: Held back}
          load: {name: Load}
          meter: {name: Meter}
  services:
    limit_load:
      name: Limit load
      description: Keeps a load at or below a level for a period. It ends a running limit or set level, and pauses a boost.
      fields:
        <<: *period_texts
        level: {name: Highest level, description: A percentage of the load's range. A switch is on only at 100.}
    set_load_level:
      name: Set load level
      description: Runs a load at a level for a period, in place of its schedule. It is refused during a limit or a boost.
      fields:
        <<: *period_texts
        level: {name: Level, description: A percentage of the load's range. A switch is on only at 100.}
    boost_load:
      name: Boost load
      description: Runs a load at its full level for a while. A limit pauses the boost.
      fields:
        entity_id: *load_text
        duration: {name: Duration, description: At most 24 hours. 0 ends a boost.}
  exceptions:
    not_a_load: {message: "{load} is not a load. Choose Add load on the page of SE Metering first."}
    load_bad_level: {message: "The level of {load} must be from 0 to 100 %."}
    load_bad_duration: {message: "A boost of {load} must last from 0 to 1440 minutes."}
    load_end_before_start: {message: "The period for {load} ends before it starts. Without a start, it starts now."}
    load_period_too_long: {message: "A period for {load} may last 24 hours at most."}
    load_too_many_periods: {message: "{load} already has {most} periods of this kind waiting."}
    load_is_limited: {message: "The level of {load} cannot be set while a limit is running."}
    load_is_boosted: {message: "The level of {load} cannot be set during a boost. A boost of 0 minutes ends it."}
    load_is_input: {message: "{load} feeds power in, and only a load that uses power can be boosted."}
  issues:
    load_entity_gone:
      title: The load {load} has nothing to control
      description: >-
        Its entity `{entity}` has been deleted or disabled. The load works again as soon as that is back.
        If it is gone for good, delete this load on SE Metering's page.
    load_schedule_gone:
      title: The schedule of {load} is gone
      description: >-
        The schedule `{entity}` has been deleted or disabled, so it no longer holds this load back.
        Choose another in the load's settings, or empty **Schedule** there.
    load_meter_silent:
      title: Loads are waiting for {meter}
      description: |-
        No power reading has come from {meter} for a while, so nobody knows how near its limit you are. Until one comes, these loads are not turned up, and not turned down for the limit either: {loads}.

        Check the meter and its connection. This notice goes by itself when the meter is back. To free a load now, empty **Stay under the limit of** in its settings.
    load_meter_without_limit:
      title: Loads have no limit to stay under
      description: |-
        These loads are to stay under the limit of a meter that was removed or no longer has a limit ({meter}): {loads}. They now run freely.

        Set a power limit in the meter's settings, or choose another meter in the settings of each load.
