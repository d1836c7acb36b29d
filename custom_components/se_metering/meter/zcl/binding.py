"""A link to a meter on the air, which can be told where to send what it has to say."""

from abc import abstractmethod

from ...util.signal import Signal
from ..link import Link, NoAnswerError
from ..meter import Meter
from ..scheduler import Priority
from .exchange import require_link
from .link import ZclLink


class BindingLink(ZclLink):
    comes_set_up = True
    """Its source binds the Metering cluster and has the main attributes reported."""
    announced: Signal[()]
    """The device says that it has joined again, as after a power cut or a reset."""

    @abstractmethod
    async def bind(self, cluster: int) -> None:
        """Bind a cluster to us. Raises NoAnswerError; a refusal is an answer."""


def is_ours_to_set_up(link: Link) -> bool:
    return isinstance(link, BindingLink) and not link.comes_set_up


async def bind(
    meter: Meter, cluster: int, priority: Priority, attempts: int = 2
) -> bool:
    """Return whether the meter answered."""
    for _ in range(attempts):
        async with meter.scheduler.turn(meter.id.ieee, priority):
            if not isinstance(link := require_link(meter), BindingLink):
                break
            meter.presence.asking = True
            try:
                await link.bind(cluster)
            except NoAnswerError:
                continue
            finally:
                meter.presence.asking = False
            return True
    return False
