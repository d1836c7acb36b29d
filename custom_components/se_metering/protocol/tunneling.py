"""The Tunneling cluster's commands, without flow control."""

from enum import IntEnum

from .codec import U8, U16, Bool, Command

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


class _ToServer(Command, cluster=TUNNELING_CLUSTER, to_client=False):
    pass


class _ToClient(Command, cluster=TUNNELING_CLUSTER, to_client=True):
    pass


class RequestTunnel(_ToServer, id=0x00):
    protocol_id: U8
    manufacturer_code: U16
    flow_control_support: Bool
    maximum_incoming_transfer_size: U16 | None = None


class CloseTunnel(_ToServer, id=0x01):
    tunnel_id: U16


class DataToServer(_ToServer, id=0x02):
    tunnel_id: U16
    data: bytes


class ErrorToServer(_ToServer, id=0x03):
    tunnel_id: U16
    transfer_data_status: U8


class RequestTunnelResponse(_ToClient, id=0x00):
    tunnel_id: U16
    tunnel_status: U8
    maximum_incoming_transfer_size: U16 | None = None


class DataToClient(_ToClient, id=0x01):
    tunnel_id: U16
    data: bytes


class ErrorToClient(_ToClient, id=0x02):
    tunnel_id: U16
    transfer_data_status: U8
