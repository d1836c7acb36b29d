"""An incoming ZCL message, and the ways to answer it."""

from dataclasses import dataclass

from zigpy.zcl.foundation import Status

from .frames import Frame, General, Message, payload_limit
from .station import EndpointDescriptor


@dataclass
class Request:
    """What a command handler is given."""

    endpoint: EndpointDescriptor
    frame: Frame
    message: Message
    answered: bool = False

    @property
    def payload(self) -> bytes:
        """The bytes after the ZCL header."""
        return self.message.payload

    @property
    def sender(self) -> tuple[int, int]:
        """The address and endpoint that it came from."""
        return self.frame.source, self.frame.source_endpoint

    @property
    def room(self) -> int:
        """How many bytes of payload fit in one reply."""
        header = 3 if self.message.manufacturer is None else 5
        return payload_limit(self.frame.encrypted) - header

    def reply(
        self, command: int, payload: bytes = b"", *, general: bool = False
    ) -> None:
        """Answer under the request's sequence number, now or later, once or often."""
        self.answered = True
        message = Message(
            command=command,
            payload=payload,
            sequence=self.message.sequence,
            general=general,
            from_server=not self.message.from_server,
            no_default_response=True,
            manufacturer=self.message.manufacturer,
        )
        self.endpoint.node.send(
            self.frame.cluster,
            bytes(message),
            endpoint=self.endpoint.id,
            to=self.sender,
            encrypted=self.frame.encrypted,
        )

    def ignore(self) -> None:
        """Send no default response."""
        self.answered = True

    def finish(self, status: int) -> None:
        """Send the default response, if the ZCL asks for one."""
        if self.answered or self.frame.is_broadcast or self.message.is_general_response:
            return
        if status != Status.SUCCESS or not self.message.no_default_response:
            payload = bytes([self.message.command, status])
            self.reply(General.DEFAULT_RESPONSE, payload, general=True)
