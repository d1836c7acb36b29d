"""Help for tests of the Metering commands."""

import time

EPOCH = 946_684_800
_SEQUENCE = 0x7F


def now():
    """Return Zigbee time."""
    return int(time.time()) - EPOCH


async def exchange(client, node, command, payload, *, no_default_response=False):
    """Send a Metering command from the bare client, and return its replies."""
    first = len(client.frames)
    control = 0x11 if no_default_response else 0x01
    client.send(node, bytes([control, _SEQUENCE, command]) + payload)
    await client.clock.advance(0)
    messages = (frame.zcl for frame in client.frames[first:])
    return [each for each in messages if each.sequence == _SEQUENCE]
