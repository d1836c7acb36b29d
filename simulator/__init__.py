"""A Zigbee network in software: a virtual stick and the meters around it."""
