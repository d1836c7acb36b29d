"""What the tests of this folder share."""

from functools import cache
from pathlib import Path
import time
from uuid import uuid4

from homeassistant.components.file_upload import FileUploadData
from homeassistant.config_entries import SOURCE_USER
from homeassistant.data_entry_flow import FlowResultType
from zigpy.types import (
    AddrMode,
    AddrModeAddress,
    SerializableBytes,
    TransmitOptions,
    ZigbeePacket,
)

from custom_components.se_metering.diagnostics import (
    async_get_config_entry_diagnostics,
)
from custom_components.se_metering.protocol.cbke import Credentials, write_credentials
from simulator.authority import Authority
from simulator.key_establishment import Initiator
from simulator.metering import meter
from simulator.smart_energy import make_smart_energy

SE, HA = 0x0109, 0x0104
TIME, PRICE, METERING, MESSAGING, KEYS = 0x000A, 0x0700, 0x0702, 0x0703, 0x0800
BIND, MATCH = 0x0021, 0x0006
EPOCH = 946_684_800
HOUR = 3600
NOON = 1_781_524_800
INSTALL_CODE = "83FE D340 7A93 9723 A5C6 39B2 6916 D505 C3B5"


def smart_meter(*offers, **options):
    node = make_smart_energy(meter(**options))
    node.cluster(PRICE).offers.extend(offers)
    node.metering.reporting.sample_interval = 300
    return node


async def advance_to(rig, at):
    await rig.advance(at - time.time())


async def start(rig, *nodes):
    """Set everything up, then pair the nodes and wait until they are known."""
    rig.zha_housekeeping = 1800
    await rig.start_zha()
    await rig.add_integration()
    if nodes:
        await rig.join(*nodes)
        await rig.settle(12)
    return nodes and nodes[0]


async def pair_in_flow(rig, node):
    """Pair from the first config flow or, once there is an entry, from Add meter."""
    rig.network.add(node)
    context = {"source": SOURCE_USER}
    if rig.entry:
        flows = rig.hass.config_entries.subentries
        result = await flows.async_init((rig.entry.entry_id, "meter"), context=context)
    else:
        flows = rig.hass.config_entries.flow
        result = await flows.async_init("se_metering", context=context)
        result = await flows.async_configure(result["flow_id"], {"pair": True})
    assert result["step_id"] == "pair"
    code = {"install_code": node.install_code.hex(), "address": node.ieee}
    result = await flows.async_configure(result["flow_id"], code)
    while result["type"] is FlowResultType.SHOW_PROGRESS:
        await rig.advance(1)
        result = await flows.async_configure(result["flow_id"])
    return result


async def diagnostics(rig):
    return await async_get_config_entry_diagnostics(rig.hass, rig.entry)


def deliver(rig, node, cluster, data, *, encrypted, profile=SE, broadcast=False):
    """Hand zigpy a frame that is marked as encrypted or not, on any stick."""
    to = (AddrMode.Broadcast, 0xFFFD) if broadcast else (AddrMode.NWK, 0)
    rig.app.packet_received(
        ZigbeePacket(
            src=AddrModeAddress(addr_mode=AddrMode.NWK, address=node.nwk),
            src_ep=1,
            dst=AddrModeAddress(addr_mode=to[0], address=to[1]),
            dst_ep=1,
            profile_id=profile,
            cluster_id=cluster,
            data=SerializableBytes(bytes.fromhex(data)),
            tx_options=TransmitOptions.APS_Encryption
            if encrypted
            else TransmitOptions.NONE,
        )
    )


@cache
def credentials(ieee, suite=1, name=b"SIMULATE"):
    return Authority(suite, name).issue(ieee)


def insisting(node, suite=1, **options):
    """Make a meter talk only after key establishment, and return its initiator."""
    return node.endpoints[1].add(Initiator(credentials(node.ieee, suite), **options))


async def upload(rig, content):
    """Put a file where Home Assistant's upload view puts it, and return its id."""
    hass, file_id = rig.hass, uuid4().hex
    if "file_upload" not in hass.data:
        # Its usual folder is one for the whole machine, and emptied by each user.
        (folder := Path(hass.config.path("uploads"))).mkdir()
        hass.data["file_upload"] = FileUploadData(folder, {})
    uploads = hass.data["file_upload"]
    uploads.files[file_id] = "certificate.txt"
    uploads.file_dir(file_id).mkdir()
    uploads.file_path(file_id).write_bytes(content)
    return file_id


async def submit_options(rig, certificate=None, **options):
    """Return the form's errors, or None if it was accepted."""
    if certificate is not None:
        if isinstance(certificate, Credentials):
            certificate = write_credentials(certificate).encode()
        options["certificate"] = await upload(rig, certificate)
    flows = rig.hass.config_entries.options
    form = await flows.async_init(rig.entry.entry_id)
    result = await flows.async_configure(form["flow_id"], options)
    await rig.advance(0)
    return result.get("errors")


async def enable_keys(rig, *suites):
    for suite in suites or (1,):
        ours = credentials(rig.network.settings.ieee, suite)
        assert await submit_options(rig, ours, key_establishment=True) is None


def drift(rig, node):
    return int(rig.state(node, "clock_drift").state)
