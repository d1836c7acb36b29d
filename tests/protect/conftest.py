from tests.sources.conftest import broker, paho_in_virtual_time, power_up  # noqa: F401
