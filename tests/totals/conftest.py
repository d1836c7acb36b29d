import pytest

from tests.user import errors_logged

from .house import House


@pytest.fixture
async def house(recorder_mock, rig, caplog):
    yield await House(rig).start()
    assert errors_logged(caplog) == []
