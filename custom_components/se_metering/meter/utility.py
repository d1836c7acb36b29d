"""What a meter's clock, prices and messages leave to be kept across restarts."""

from dataclasses import dataclass, field

from .price_schedule import Schedule


@dataclass(slots=True)
class Message:
    id: int
    text: str
    importance: str
    received_at: int
    start: int | None
    """On the meter's clock; None is when it was received."""
    minutes: int | None
    """None is until it is replaced."""
    wants_confirmation: bool = False
    wants_answer: bool = False
    confirmed: bool = False
    announced: bool = False
    withdrawn: bool = False
    protected: bool | None = None
    """The utility wants it shown only after a password. 0.1.0 did not store that."""

    @property
    def is_hidden(self) -> bool:
        return self.protected is not False

    @property
    def public_text(self) -> str:
        """For states and events, which every user sees and the recorder keeps."""
        return "protected" if self.is_hidden else self.text


@dataclass(slots=True)
class UtilityData:
    unsupported: set[int] = field(default_factory=set)
    """Clusters that the meter lists, but has refused our question on."""
    has_clock: bool = False
    drift: int | None = None
    """None until its clock has been read, and while that is not set."""
    schedule: Schedule = field(default_factory=Schedule)
    price_lead: int = 0
    """Seconds by which the clock in its prices is ahead of ours."""
    priced_in: tuple[int, int] | None = None
    """The unit and currency of the latest price."""
    has_export_price: bool = False
    tier_labels: dict[int, str] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    """The latest that has begun, and one that is yet to."""
    cancel_messages_at: int | None = None
    """On the meter's clock."""
