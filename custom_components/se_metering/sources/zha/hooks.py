"""Every name of ZHA, zigpy or a quirk that we use and that is not a promised API."""

from operator import attrgetter

from zha.application.gateway import Gateway
from zhaquirks.clusters import CustomCluster
from zigpy.application import ControllerApplication
from zigpy.device import ZigbeeDevice
from zigpy.zcl import Cluster

from ...util.hooks import missing_names

_HOOKS: dict[type, str] = {
    Gateway: "on_event",
    ControllerApplication: "packet_received send_packet add_listener remove_listener "
    "get_device_with_address",
    ZigbeeDevice: "request initialize get_sequence get_signature original_signature "
    "add_listener _fast_polling _initialize_task",
    Cluster: "on_event update_attribute is_attribute_unsupported deserialize "
    "handle_message handle_cluster_general_request _update_attribute _attr_cache",
    CustomCluster: "_CONSTANT_ATTRIBUTES",
}
RADIO_API = "_api"
"""Only key establishment needs this one, so `takes_link_keys` checks it."""
_RADIO_HOOKS = {
    "bellows": "_ezsp._protocol cleanup_tc_link_key",
    "zigpy_znp": "_znp _find_endpoint",
}


def missing_radio_hooks(library: str, app: ControllerApplication) -> list[str]:
    """Only Smart Energy meters need these, so the others go on without them."""
    missing = []
    for path in _RADIO_HOOKS.get(library, "").split():
        try:
            attrgetter(path)(app)
        except AttributeError:
            missing.append(path)
    return missing


def missing_hooks() -> list[str]:
    """What we need of the installed ZHA and zigpy, and do not find."""
    return missing_names(_HOOKS)
