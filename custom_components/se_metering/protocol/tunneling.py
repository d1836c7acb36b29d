"""The Tunneling cluster's commands, without flow control."""

from enum import IntEnum

from .codec import U8, U16, Bool, ToClient, ToServer

TUNNELING_CLUSTER = 0x0704
CLOSE_TUNNEL_TIMEOUT = 0x0000
NO_TUNNEL = 0xFFFF
TUNNEL_ID_SIZE = 2


class TunnelStatus(IntEnum):
    SUCCESS = 0
    BUSY = 1
    NO_MORE_TUNNEL_IDS = 2
    PROTOCOL_NOT_SUPPORTED = 3
    FLOW_CONTROL_NOT_SUPPORTED = 4


class TransferStatus(IntEnum):
    NO_SUCH_TUNNEL = 0
    WRONG_DEVICE = 1
    DATA_OVERFLOW = 2


class RequestTunnel(ToServer, cluster=TUNNELING_CLUSTER, id=0x00):
    protocol_id: U8
    manufacturer_code: U16
    flow_control_support: Bool
    maximum_incoming_transfer_size: U16 | None = None


class CloseTunnel(ToServer, cluster=TUNNELING_CLUSTER, id=0x01):
    tunnel_id: U16


class DataToServer(ToServer, cluster=TUNNELING_CLUSTER, id=0x02):
    tunnel_id: U16
    data: bytes


class ErrorToServer(ToServer, cluster=TUNNELING_CLUSTER, id=0x03):
    tunnel_id: U16
    transfer_data_status: U8


class RequestTunnelResponse(ToClient, cluster=TUNNELING_CLUSTER, id=0x00):
    tunnel_id: U16
    tunnel_status: U8
    maximum_incoming_transfer_size: U16 | None = None


class DataToClient(ToClient, cluster=TUNNELING_CLUSTER, id=0x01):
    tunnel_id: U16
    data: bytes


class ErrorToClient(ToClient, cluster=TUNNELING_CLUSTER, id=0x02):
    tunnel_id: U16
    transfer_data_status: U8
