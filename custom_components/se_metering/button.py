"""The button platform. Features plan its entities."""

from .runtime.hub import async_setup_platform_entry as async_setup_entry

__all__ = ["async_setup_entry"]

PARALLEL_UPDATES = 0
