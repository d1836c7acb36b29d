"""The Messaging cluster's commands."""

from .codec import U8, U16, U32, Octets, Text, ToClient, ToServer, Utc

MESSAGING_CLUSTER = 0x0703

IMPORTANCES = ("low", "medium", "high", "critical")
ANSWER_REQUIRED = 0x20
CONFIRMATION_REQUIRED = 0x80
ALREADY_CONFIRMED = 0x01
ANSWERS = {"no": 0x01, "yes": 0x02}
MAX_RESPONSE_SIZE = 20


class GetLastMessage(ToServer, cluster=MESSAGING_CLUSTER, id=0x00):
    pass


class MessageConfirmation(ToServer, cluster=MESSAGING_CLUSTER, id=0x01):
    message_id: U32
    confirmation_time: Utc
    confirmation_control: U8 | None = None
    confirmation_response: Octets | None = None


class DisplayMessage(ToClient, cluster=MESSAGING_CLUSTER, id=0x00):
    message_id: U32
    message_control: U8
    start_time: Utc
    duration: U16
    message: Text
    extended_message_control: U8 | None = None

    @property
    def importance(self) -> str:
        return IMPORTANCES[self.message_control >> 2 & 0x03]


class CancelMessage(ToClient, cluster=MESSAGING_CLUSTER, id=0x01):
    message_id: U32
    message_control: U8 | None = None


class DisplayProtectedMessage(DisplayMessage, id=0x02):
    """For displays that ask for a password first."""


class CancelAllMessages(ToClient, cluster=MESSAGING_CLUSTER, id=0x03):
    implementation_date_time: Utc
