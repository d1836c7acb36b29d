"""A pytest plugin that lets the test plugin load on a newer Home Assistant.

Home Assistant comes first, since it replaces httpx. The plugin's patches come next,
since they must precede all of Home Assistant's helpers.
"""

from importlib import import_module

import_module("homeassistant")
for _patch in ("patch_json", "patch_recorder", "patch_time"):
    import_module(f"pytest_homeassistant_custom_component.{_patch}")

_logger = import_module("homeassistant.components.logger")
if not hasattr(_logger, "_clear_logger_overwrites"):
    _logger._clear_logger_overwrites = _logger.helpers._clear_logger_overwrites
