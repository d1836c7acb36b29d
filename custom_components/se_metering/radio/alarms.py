"""ZHA does not bind the Alarms cluster, and a meter sends alarms only to bindings."""

import logging

from zigpy.endpoint import Endpoint

from ..meter.link import NoAnswerError
from ..protocol.alarms import ALARMS_CLUSTER
from .endpoints import MeterEndpoint

_LOGGER = logging.getLogger(__name__)


async def bind_alarms(endpoint: MeterEndpoint) -> None:
    """Ask once. A refusal is final, so only silence is an error."""
    live = endpoint.device.endpoints.get(endpoint.id.endpoint)
    if not isinstance(live, Endpoint) or ALARMS_CLUSTER not in live.in_clusters:
        return
    try:
        await live.in_clusters[ALARMS_CLUSTER].bind(retries=0)
    except Exception as error:
        # Each radio library has errors of its own for a frame that is lost.
        _LOGGER.debug("Binding the alarms of %s failed", endpoint.id, exc_info=True)
        raise NoAnswerError from error
