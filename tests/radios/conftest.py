"""These tests begin where a user does: with nothing of ours in ZHA's configuration."""

import pytest


@pytest.fixture(autouse=True)
def _stock_configuration(rig):
    rig.zigpy_config.pop("additional_endpoints", None)
    rig.zha_housekeeping = 1800
