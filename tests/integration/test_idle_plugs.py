"""Features wait to be attached to a plug that only counts, and lose nothing by it."""

from homeassistant.helpers import entity_registry as er

from custom_components.se_metering.util.signal import Signal
from simulator.metering import meter, on_off_cluster
from tests.actions.test_snapshots import reference
from tests.harness.commands import Home


def test_a_late_subscriber_hears_the_call_that_brought_it_once():
    signal, heard = Signal(), []

    def first(value):
        heard.append(("first", value))
        if value == 1:
            signal.catch_up(lambda: signal.subscribe(heard.append), value)

    signal.subscribe(first)
    signal.emit(1)
    signal.emit(2)
    assert heard == [("first", 1), 1, ("first", 2), 2]


async def test_the_first_command_of_an_idle_plug_is_heard(rig, shared):
    home = await Home.start(rig, meter({}, on_off_cluster()))
    events = rig.entity_id(home.node, "events")
    er.async_get(rig.hass).async_update_entity(events, disabled_by=None)
    await rig.advance(60)
    assert len(home.meter.commands._subscribers) == 2, "the hub and the alarms"

    home.metering.send_raw(reference(shared, "PublishSnapshot/type_3"))
    await rig.advance(1)
    assert [kind for kind, _ in home.took_events()] == ["snapshot"]
