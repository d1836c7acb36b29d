"""The dashboard that the demo opens on: one card for each meter."""

from collections.abc import Sequence

from .api import Api
from .home import DemoMeter

URL_PATH = "dashboard-meters"
CARD = "custom:se-metering-card"
HOME_CARD = "custom:se-metering-home-card"


async def show_gateway(api: Api, device_ids: Sequence[str]) -> None:
    """Put a gateway's meters first, since the user has asked for them."""
    config = await api.command("lovelace/config", url_path=URL_PATH)
    cards = [{"type": CARD, "device_id": each} for each in device_ids]
    config["views"][0].setdefault("cards", [])[:0] = cards
    await api.command("lovelace/config/save", url_path=URL_PATH, config=config)


async def show_meters(api: Api, meters: Sequence[DemoMeter]) -> None:
    """Add a card for each of these meters, and the dashboard if it is missing."""
    dashboards = await api.command("lovelace/dashboards/list")
    if any(dashboard["url_path"] == URL_PATH for dashboard in dashboards):
        config = await api.command("lovelace/config", url_path=URL_PATH)
    else:
        await api.command(
            "lovelace/dashboards/create",
            url_path=URL_PATH,
            title="Meters",
            icon="mdi:meter-electric",
        )
        default = {"default_panel": URL_PATH}
        await api.command("frontend/set_system_data", key="core", value=default)
        config = {
            "views": [
                {"title": "Meters"},
                {"title": "Costs", "cards": [{"type": HOME_CARD}]},
            ]
        }
    devices = await api.devices()
    for meter in meters:
        card = {"type": CARD, "device_id": devices[meter.node.ieee]["id"]}
        if meter.demand_limit:
            card["demand_limit"] = meter.demand_limit
        config["views"][0].setdefault("cards", []).append(card)
    await api.command("lovelace/config/save", url_path=URL_PATH, config=config)
