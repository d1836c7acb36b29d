"""What a stick's firmware says about itself, from the endpoints that it was given.

The layouts are those of the Zigbee specification, sections 2.3.2 and 2.4.4.
"""

from collections.abc import Sequence
import struct

from zigpy.zdo.types import SimpleDescriptor, Status, ZDOCmd

from simulator.frames import COORDINATOR, MAX_PAYLOAD, ZDO_PROFILE, Frame, u16
from simulator.zdo import RESPONSE, cluster_list

DISCOVERY = frozenset(
    {
        ZDOCmd.Node_Desc_req,
        ZDOCmd.Simple_Desc_req,
        ZDOCmd.Active_EP_req,
        ZDOCmd.Match_Desc_req,
    }
)
_SUCCESS = bytes([Status.SUCCESS])
_ABOUT_ME = _SUCCESS + u16(COORDINATOR)


def simple_descriptor(
    endpoint: int,
    profile: int,
    device_type: int,
    servers: Sequence[int],
    clients: Sequence[int],
) -> bytes:
    """Return an endpoint's description as it goes over the air."""
    head = struct.pack("<BHHx", endpoint, profile, device_type)
    return head + cluster_list(servers) + cluster_list(clients)


def respond(
    request: Frame, endpoints: Sequence[bytes], manufacturer_code: int
) -> Frame | None:
    """Answer a ZDO request. A broadcast that finds nothing gets no answer."""
    try:
        answer = _answer(
            request.cluster, request.data[1:], endpoints, manufacturer_code
        )
    except IndexError, struct.error:
        return None
    is_match = request.cluster == ZDOCmd.Match_Desc_req and answer[3]
    if request.is_broadcast and not is_match:
        return None
    return Frame(
        source=COORDINATOR,
        destination=request.source,
        source_endpoint=0,
        destination_endpoint=0,
        profile=ZDO_PROFILE,
        cluster=request.cluster | RESPONSE,
        data=request.data[:1] + answer,
    )


def _answer(
    command: int, payload: bytes, endpoints: Sequence[bytes], manufacturer_code: int
) -> bytes:
    match command:
        case ZDOCmd.Node_Desc_req:
            # A mains-powered coordinator and trust centre of stack revision 22.
            head = struct.pack("<BBBH", 0x00, 0x40, 0x0F, manufacturer_code)
            sizes = (MAX_PAYLOAD, MAX_PAYLOAD, 0x2C01, MAX_PAYLOAD, 0)
            return _ABOUT_ME + head + struct.pack("<BHHHB", *sizes)
        case ZDOCmd.Active_EP_req:
            return _endpoint_list(endpoints)
        case ZDOCmd.Simple_Desc_req:
            for descriptor in endpoints:
                if descriptor[0] == payload[2]:
                    return _ABOUT_ME + bytes([len(descriptor)]) + descriptor
            return bytes([Status.NOT_ACTIVE]) + u16(COORDINATOR) + b"\x00"
        case ZDOCmd.Match_Desc_req:
            return _endpoint_list([e for e in endpoints if _matches(e, payload)])
        case ZDOCmd.Mgmt_NWK_Update_req:
            # An energy scan that finds every channel quiet.
            channels = int.from_bytes(payload[:4], "little").bit_count()
            energies = bytes([channels]) + bytes(channels)
            return _SUCCESS + payload[:4] + bytes(4) + energies
        case ZDOCmd.Mgmt_Lqi_req | ZDOCmd.Mgmt_Rtg_req:
            return _SUCCESS + bytes(3)
    return bytes([Status.NOT_SUPPORTED])


def _endpoint_list(endpoints: Sequence[bytes]) -> bytes:
    return _ABOUT_ME + bytes([len(endpoints), *(each[0] for each in endpoints)])


def _matches(descriptor: bytes, request: bytes) -> bool:
    profile, count = struct.unpack_from("<HB", request, 2)
    *servers, client_count = struct.unpack_from(f"<{count}HB", request, 5)
    clients = struct.unpack_from(f"<{client_count}H", request, 6 + 2 * count)
    ours = SimpleDescriptor.deserialize(descriptor)[0]
    return profile == ours.profile and bool(
        set(servers) & set(ours.input_clusters)
        or set(clients) & set(ours.output_clusters)
    )
