"""The Key Establishment cluster's commands. Both sides send the same four."""

from enum import IntEnum

from .codec import U8, U16, Struct

KEY_ESTABLISHMENT_CLUSTER = 0x0800
SUITES_ATTRIBUTE = 0x0000


class KeyCommand(IntEnum):
    """Command ids. EPHEMERAL_DATA carries a bare point, and CONFIRM_KEY a MAC."""

    INITIATE = 0x00
    EPHEMERAL_DATA = 0x01
    CONFIRM_KEY = 0x02
    TERMINATE = 0x03


class KeyStatus(IntEnum):
    UNKNOWN_ISSUER = 1
    BAD_KEY_CONFIRM = 2
    BAD_MESSAGE = 3
    NO_RESOURCES = 4
    UNSUPPORTED_SUITE = 5
    INVALID_CERTIFICATE = 6


class Initiate(Struct):
    suite: U16
    ephemeral_data_seconds: U8
    confirm_key_seconds: U8
    certificate: bytes


class Terminate(Struct):
    status: U8
    wait_seconds: U8
    suites: U16
