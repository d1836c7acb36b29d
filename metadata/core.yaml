# Set-up, settings and the event entity. scripts/generate.py merges this folder.
pairing:
  pair: &pair
    title: Pair a meter
    description: >-
      Submit, then put the meter into pairing mode. Leave both fields empty
      unless its label has an install code or a QR code.
    data:
      install_code: Install code or QR text
      address: Zigbee address
    data_description:
      install_code: As printed, with the four checksum digits at its end, or the text of the QR code.
      address: The 16 digits marked IEEE, EUI or MAC. An install code needs it; a QR text contains it.
  progress: &progress
    waiting: The network is open for {minutes} minutes. Put the meter into pairing mode now.
    interviewing: A device has joined, and ZHA is finding out what it can do. Keep it awake.
  errors: &pairing_errors
    invalid_code: This is neither an install code nor a known QR text. A code has only the digits 0 to 9 and the letters A to F.
    wrong_length: An install code has 16, 20, 28 or 36 digits, counting the four of its checksum. Compare the code with the label.
    wrong_checksum: The checksum does not match, so at least one digit is wrong. Compare the code with the label.
    invalid_address: A Zigbee address has 16 digits, from 0 to 9 and A to F. Look for IEEE, EUI or MAC on the label.
    address_required: An install code works only together with the meter's Zigbee address.
    address_mismatch: The QR text is for another address. Leave the address empty, or scan the right label.
    zha_not_running: ZHA is not running. Check its Zigbee stick and try again.
    radio_failed: The Zigbee stick could not open the network. Try again in a minute. Not every stick supports install codes, so try without one too.
    nothing_joined: No device joined. If the meter's label has an install code or a QR code, it may need that, so enter it here. Otherwise reset the meter, bring it nearer to the stick or a router, and try again.
    interview_failed: A device joined but did not answer ZHA's questions. Keep it awake and try again, with its install code if its label has one.
    not_a_meter: A device joined and is now in ZHA, but it does not count energy, gas or water. If it was another device, put the meter into pairing mode and try again.

settings:
  scale:
    multiplier:
      - Multiplier
      - The reading is the meter's count times the multiplier, divided by the divisor.
    divisor:
      - Divisor
      - Replaces the present {divisor}. If the reading is ten times too high, enter {tenfold_divisor}. For a pulse counter without a pulse setting of its own, enter the pulses per kWh or per m³.
    demand_divisor:
      - Divisor for demand
      - Only for a meter whose demand is scaled otherwise than its totals.
    unit:
      - Unit
      - The unit on the meter's display.
    commodity:
      - What it measures
      - Turns a pulse counter that calls itself electric into a gas or water meter. Choose its unit too.
  totals:
    max_rate:
      - Highest believable demand
      - In the meter's unit, such as kW or m³/h. A total that rises faster is held back until it is confirmed.
  advanced:
    all_entities:
      - Offer every entity
      - A plug gets only the few that matter. This adds all the others, disabled, and the settings of a full meter.
    poll_interval:
      - Poll interval in seconds
      - How often to ask for enabled values that the meter has not reported. Daily values are still read daily.
    credit_decimals:
      - Decimals of prepayment credit
      - Only for a prepayment meter whose credit is unknown or wrong. 2 if it counts in cents or pence, 5 if in thousandths of those.
    provider_id:
      - Provider ID
      - The number by which the meter knows its supplier. Some meters want it in supply commands.
    allow_supply_control:
      - Allow supply control
      - Administrators, and any automation, can then cut the power, gas or water of your home.

translations:
  title: SE Metering
  config:
    step:
      user:
        title: Choose your meters
        description: ZHA has these meters. Its own sensors stay as they are, unless you take them over.
        data:
          meters: Meters
          pair: Pair another meter first
        data_description:
          meters: Each with its latest reading. Meters that join later are added by themselves.
          pair: Opens the Zigbee network for a new meter.
      no_meters:
        title: No meter yet
        description: ZHA has no meter so far. Pair one now, or finish, and meters are added as they join.
        data:
          pair: Pair a meter now
        data_description:
          pair: Opens the Zigbee network for a new meter.
      no_zha:
        title: Set up your Zigbee stick
        description: >-
          SE Metering talks to meters through ZHA, Home Assistant's Zigbee integration.
          Plug in your Zigbee stick and submit to set up ZHA. Meters are added as they join.
      zha_not_running:
        title: ZHA is not running
        description: You can finish now. Your meters are added as soon as ZHA has started.
      pair: *pair
    progress: *progress
    error: *pairing_errors
    abort:
      single_instance_allowed: SE Metering is already set up. Add meters from its page.
      incompatible_zha: &incompatible "This version of ZHA lacks something that SE Metering needs: {missing}"
  options:
    step:
      init:
        title: SE Metering options
        data:
          adopt_new_meters: Add new meters by themselves
        data_description:
          adopt_new_meters: When this is off, a new meter appears only after you choose Add meter.
  config_subentries:
    meter:
      entry_type: Meter
      initiate_flow:
        user: Add meter
        reconfigure: Meter settings
      step:
        user:
          title: Add a meter
          data:
            meter: Meter
          data_description:
            meter: A meter that ZHA has and SE Metering does not show, or a new one.
        pair: *pair
        reconfigure:
          title: Meter settings
          description: >-
            {summary}


            Fill in only what you want to change.
            If the reading would change, you see it before anything is saved.
          sections:
            scale: {name: Scale and unit}
            totals: {name: Total and history}
            demand: {name: Demand and alarms}
            tariff: {name: Prices}
            advanced: {name: Advanced}
        preview:
          title: Does this match the meter's display?
          description: |-
            {meter}

            Before: **{before}** ({scale_before})

            After: **{after}** ({scale_after})

            Submit to save. If the total jumps, that is not booked as use.
          data:
            back: No, go back to the settings
          data_description:
            back: Nothing is saved, and the form keeps what you entered.
      progress: *progress
      error:
        <<: *pairing_errors
        not_whole: "{field}: enter a whole number."
        not_a_number: "{field}: enter a number."
        out_of_range: "{field}: enter a number from {least} to {most}, or leave it empty."
        too_long: "{field}: shorten it to {most} characters."
        not_offered: "{field}: choose one of the values that the form offers."
        unit_does_not_fit: The unit does not fit what the meter measures. Choose both, such as Gas and m³.
      abort:
        incompatible_zha: *incompatible
        already_configured: This meter has been added already.
        zha_not_running: ZHA is not running. Check its Zigbee stick and try again.
        not_loaded: SE Metering is not running. Enable or reload it first.
        paired: The meter is paired and added. It reads {reading}
        reconfigure_successful: The settings are saved.
  selector:
    # No field: the first lines of a meter's settings, which depend on the meter.
    settings_hint:
      options:
        reads: "**{meter}** reads **{reading}**.\n\nIt sends a count of {count}, which is scaled by {scale}."
        no_reading: "**{meter}** has not sent a reading yet."
        no_scale: "**{meter}** shows no number, because it does not say what its count of {count} stands for. Choose **What it measures** and its **Unit**. If there is still no number, enter a **Divisor** and a **Multiplier** too."
        pulses_in_zha: "Set your meter's pulses per unit in ZHA's `{entity}` on the device's page, and leave **Divisor** empty. Otherwise the reading is corrected twice."
        own_pulses: "Enter your meter's pulses under **Pulses per unit**, and leave **Divisor** empty. Otherwise the reading is corrected twice."
    meter:
      options:
        pair: Pair a new meter
    commodity:
      options: {electricity: Electricity, gas: Gas, water: Water, heat: Heat, cooling: Cooling}
  exceptions:
    newer_store:
      message: >-
        The file {file} in .storage was written by a newer version of SE Metering, and is left as it is.
        Install that version again, or restore a backup.
    incompatible_zha:
      message: *incompatible
  issues:
    incompatible_zha:
      title: SE Metering does not fit this version of ZHA
      description: >-
        SE Metering has not started, so that it cannot disturb your Zigbee network. ZHA itself is not affected.
        Update SE Metering. What is missing: {missing}
  entity:
    event:
      events:
        name: Meter events{meter}
        state_attributes:
          event_type:
            state:
              alarm: Alarm
              alarm_cleared: Alarm cleared
              supply_changed: Supply changed
              tier_changed: Tier changed
              snapshot: Snapshot
              fast_poll_started: Fast poll started
              fast_poll_ended: Fast poll ended
              counter_discontinuity: Counter discontinuity
              action_result: Action result
              message: Message
              tunnel_data: Tunnel data

icons:
  entity:
    event:
      events: {default: "mdi:bell-outline"}
