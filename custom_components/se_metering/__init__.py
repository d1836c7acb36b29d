"""SE Metering: everything a Zigbee meter can say and do."""
