"""Each meter's fast poll, sampling sessions and pending supply changes."""

from ...meter.issued import IssuedCommands
from ...protocol.clock import NEVER
from ...storage.records import Record, RecordStore

_IDS_TO_SPARE = 1_000_000


class OperationsStore(RecordStore[IssuedCommands]):
    NAME = "operations"
    KIND = IssuedCommands

    def decode(self, record: Record) -> IssuedCommands:
        issued = super().decode(record)
        # Each must fit a frame, to be withdrawn.
        for command in (*issued.sessions.values(), *issued.pending):
            command.encode()
        if not 0 <= issued.last_event_id < NEVER - _IDS_TO_SPARE:
            raise ValueError("the event id is out of range")
        return issued
