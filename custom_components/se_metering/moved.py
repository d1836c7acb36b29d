"""Names that a release made public, and where each lives now."""

import sys

MOVED = {
    "entity": "runtime.entity",
    "entity.attribute_key": "protocol.attribute.attribute_key",
    "entity_sync": "runtime.entity_sync",
    "feature": "runtime.feature",
    "hub": "runtime.hub",
    "meter.exchange": "meter.zcl.exchange",
    "meter.meter.Source": "meter.meter.Origin",
    "meter.poller": "meter.zcl.poller",
    "meter.reads": "meter.zcl.reads",
    "radio": "sources.zha.radio",
    "radio.gateway": "sources.zha.radio.gateway",
    "radio.gateway.missing_hooks": "sources.zha.hooks.missing_hooks",
    "radio.link": "sources.zha.radio.link",
    "radio.packets": "sources.zha.radio.packets",
}


def forward_moved_names(package: str) -> None:
    """Call this once all is imported. What failed to import is left out."""
    for old, new in MOVED.items():
        (old_owner, _, old_name), (new_owner, _, new_name) = (
            f"{package}.{each}".rpartition(".") for each in (old, new)
        )
        if found := getattr(sys.modules.get(new_owner), new_name, None):
            setattr(sys.modules[old_owner], old_name, found)
            if f"{package}.{new}" in sys.modules:
                sys.modules[f"{package}.{old}"] = found
