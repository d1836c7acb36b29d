# Setting up a Glow, an EMU-2 or an Eagle.
icons:
  entity:
    sensor:
      standing_charge:
        default: mdi:cash-clock
translations:
  config:
    flow_title: '{name}'
    step:
      user: &offer_gateway
        data:
          gateway: Use another integration's sensors, or a gateway, instead
        data_description:
          gateway: Any total of energy, gas or water, a Hildebrand Glow, or a Rainforest EMU-2, RAVEn or Eagle. You can also add one later.
      no_meters: *offer_gateway
      source:
        title: How is your meter connected?
        description: Your utility's own smart meter talks only to a gateway that the utility has paired with it.
        menu_options:
          zha: Zigbee stick (ZHA)
          sensors: It has a sensor already (Zigbee2MQTT, Shelly, ESPHome or any other)
          glow: Hildebrand Glow
          emu2: Rainforest EMU-2 or RAVEn
          eagle: Rainforest Eagle-200 or Eagle 3
      glow:
        title: Hildebrand Glow
        description: In the Glow's own MQTT settings, enter the broker that Home Assistant's MQTT integration uses. Then submit.
        data:
          prefix: Topic prefix
        data_description:
          prefix: Leave it as it is, unless you have changed the topic on the Glow.
      emu2:
        title: Rainforest EMU-2 or RAVEn
        description: Plug it into the computer that runs Home Assistant. Only one program can use its port at a time.
        data:
          device: Serial port
        data_description:
          device: The USB port that it is plugged into.
      eagle:
        title: Rainforest Eagle-200 or Eagle 3
        description: It is read over your own network, and not through Rainforest's cloud. If it offers no HTTPS, its login is sent unencrypted.
        data:
          host: Host
          cloud_id: Cloud ID
          install_code: Install code
        data_description:
          host: Its IP address, or its name, such as eagle-00abcd.local.
          cloud_id: The six characters on the Eagle's label.
          install_code: The 16 characters on the Eagle's label.
      eagle_again:
        title: Connect to the Eagle again
        description: Use this if its address, install code or certificate has changed. Submitting sends the install code to this host and trusts the certificate that it shows now, so check that the host is your Eagle. The meter keeps its history.
        data:
          host: Host
          install_code: Install code
        data_description:
          host: Its IP address, or its name, such as eagle-00abcd.local.
          install_code: Leave it empty to keep the one that you entered before. A new address may need it again.
      finish:
        title: Is this your meter?
        description: '{gateway} reads:


          {readings}{notice}'
      no_reading:
        title: No reading yet
        description: '{gateway} answers, but has no reading. Your utility may still have to pair it, or it may be too far from the meter. If you finish now, the sensors appear with the first reading.{notice}'
        menu_options:
          listen: Listen again
          finish: Finish without a reading
    progress:
      listening: Waiting for a reading from the {gateway}. This can take {seconds} seconds.
    error:
      cannot_connect: The gateway cannot be reached. Check its power, its cable and what you entered.
      not_understood: Something answers there, but not as this gateway would. Check the address, or try again in a minute.
      no_mqtt: Set up Home Assistant's MQTT integration first.
      no_glow: No new Glow was heard. Check the broker, login and topic that are entered on the Glow.
      invalid_prefix: Enter the start of the topic, with no wildcard.
      no_emu2: No EMU-2 or RAVEn answers on this port. Take the batteries out of an EMU-2, since they can disturb USB.
      port_in_use: ZHA, Rainforest RAVEn or SE Metering uses this port already. If it is Rainforest RAVEn, disable that first.
      other_gateway: This is another gateway than the one that was set up. Add it as a new one.
      invalid_host: Enter an IP address or a host name, with no path.
      invalid_label: This has only letters and digits. Compare it with the label.
      invalid_auth: The Eagle refuses this Cloud ID and install code.
      redirected: The Eagle points to another address, which is not followed. Enter its host with nothing before it, so that HTTPS is tried.
      unidentified: Nothing shows that this is the same Eagle, so the stored install code was not sent. If you are sure of the address, enter the install code.
      in_clear: This Eagle does not answer over HTTPS, so it is read over plain HTTP, and others on your network can see its login. HTTPS is used as soon as it answers.
      legacy_eagle: This is the legacy Eagle (Z109), which is not supported. Home Assistant's Rainforest Eagle integration reads it.
    abort:
      already_configured: This gateway is set up already.
      already_in_progress: This gateway is being set up in another dialog.
      not_a_gateway: This is not a gateway that SE Metering reads.
      gateway_updated: The connection is saved. The gateway's meters keep their history.{notice}
      nothing_to_reconfigure: The Zigbee stick is set in ZHA. Each meter has its own settings on this page.
  config_subentries:
    meter:
      step:
        gateway_meter:
          title: Add a meter
          description: Submit to add the {meter}.
      abort:
        no_other_meter: This gateway has reported no other meter.
  entity:
    sensor:
      standing_charge:
        name: Standing charge{meter}
