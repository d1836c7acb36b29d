"""What a new user would do by hand: pair, add the integration, build dashboards."""

from collections.abc import Sequence
import os
from pathlib import Path
from zoneinfo import available_timezones

from simulator.node import METERING, Node
from simulator.recordings import Recording

from .api import DOMAIN, Api, until
from .energy import CURRENCY, IMPORTED

PERMIT_SECONDS = 240
OPTIONS = "/api/config/config_entries/options/flow"


def local_time_zone() -> str:
    """Return this machine's zone by name, or UTC where it has no name."""
    setting = os.environ.get("TZ") or str(Path("/etc/localtime").resolve())
    name = setting.removeprefix(":").rpartition("zoneinfo/")[2]
    return name if name in available_timezones() else "UTC"


async def describe_home(api: Api) -> None:
    """Do the part of onboarding that was skipped."""
    await api.command(
        "config/core/update",
        location_name="SE Metering demo",
        time_zone=local_time_zone(),
        currency=CURRENCY,
        country="NL",
        unit_system="metric",
    )


async def wait_for_zha(api: Api) -> None:
    """Return once ZHA has its network up."""

    async def is_loaded() -> bool:
        entry = await api.entry("zha")
        return entry is not None and entry["state"] == "loaded"

    await until(is_loaded, "ZHA to open the virtual stick")


async def pair(api: Api, nodes: Sequence[Node]) -> None:
    """Open the network until ZHA has all these nodes, and name them by model."""
    await api.call("zha.permit", duration=PERMIT_SECONDS)

    async def all_known() -> bool:
        return {node.ieee for node in nodes} <= (await api.devices()).keys()

    await until(all_known, "the meters to pair")
    await api.call("zha.permit", duration=0)
    devices = await api.devices()
    for node in nodes:
        await api.command(
            "config/device_registry/update",
            device_id=devices[node.ieee]["id"],
            name_by_user=node.model,
        )


async def fill_local_clusters(api: Api, recording: Recording) -> None:
    """Give their values to the clusters that exist only inside a quirk."""
    ieee = recording.node.ieee
    for endpoint, values in recording.local_values.items():
        for attribute, value in values.items():
            await api.call(
                "zha.set_zigbee_cluster_attribute",
                ieee=ieee,
                endpoint_id=endpoint,
                cluster_id=METERING,
                attribute=attribute,
                value=value,
            )


async def adopt_new_meters(api: Api, adopt: bool) -> None:
    await _set_options(api, adopt_new_meters=adopt)


async def protect_all(api: Api) -> None:
    await _set_options(api, protect=True)


async def _set_options(api: Api, **options: bool) -> None:
    entry = await until(lambda: api.entry(DOMAIN), "SE Metering")
    form = await api.rest(OPTIONS, {"handler": entry["entry_id"]})
    await api.rest(f"{OPTIONS}/{form['flow_id']}", options)


async def wait_for_totals(api: Api, nodes: Sequence[Node]) -> None:
    """Return once each of these nodes has a total with a value."""

    async def all_shown() -> bool:
        states = await api.states()
        totals = [states.get(f"{node.ieee}-1-{IMPORTED}") for node in nodes]
        return all(t and t["state"] not in ("unknown", "unavailable") for t in totals)

    await until(all_shown, "the meters' first readings")
