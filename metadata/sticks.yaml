translations:
  issues:
    stick_lacks_endpoint:
      title: A Smart Energy meter cannot find Home Assistant
      description: |-
        {name} has asked your Zigbee stick for the time, a mirror or a tunnel, and the stick has answered that there is none. A Silicon Labs stick can only be told of them as it starts.

        Add these lines to `configuration.yaml`, and restart Home Assistant. If the file has a `zha:` section already, merge them into it. Your devices stay paired.

        {configuration}

        This notice goes away when the stick has taken them.
    stick_lost_key:
      title: The Zigbee stick cannot keep a meter's key
      description: |-
        {name} goes on using the key of its install code, and your stick forgets that key five minutes after pairing began. The meter's readings stop then.

        Update the stick's firmware if it is older than EmberZNet 7.3. Otherwise its table of keys is full: add these lines to `configuration.yaml`, merged with any `zha:` section there, and restart Home Assistant.

        {configuration}

        Then reset the meter's network settings, and pair it again with **Add meter**. Its history stays.
