"""A card's end of the subscription, over a real websocket."""

import asyncio

import pytest


class OpenCard:
    """`shown` holds the latest of each part, `events` all that came."""

    def __init__(self, socket):
        self.socket = socket
        self.shown = {}
        self.events = []
        self.result = None
        self.reading = asyncio.create_task(self._read())

    async def _read(self):
        async for message in self.socket:
            match message.json():
                case {"type": "event", "event": event}:
                    self.events.append(event)
                    self.shown |= event
                case result:
                    self.result = result

    def series(self, day, exported=False):
        return next(
            each
            for each in self.shown["chart"]["series"]
            if (each["day"], each["exported"]) == (day, exported)
        )


@pytest.fixture
async def open_card(rig, hass_ws_client, hass_access_token):
    cards = []

    async def open_card(node, token=hass_access_token, **options):
        card = OpenCard(await hass_ws_client(rig.hass, token))
        cards.append(card)
        request = {"type": "se_metering/subscribe_meter", **options}
        await card.socket.send_json_auto_id(
            {"device_id": rig.device_id(node)} | request
        )
        await rig.advance(1)
        return card

    yield open_card
    for card in cards:
        await card.socket.close()
        await card.reading
