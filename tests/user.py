"""What a user does and sees, for tests on the rig."""

from datetime import UTC, datetime
from decimal import Decimal

from homeassistant.components.recorder import get_instance
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import (
    entity_registry as er,
    issue_registry as ir,
    restore_state,
)

DOMAIN = "se_metering"


async def adopt(rig, *nodes):
    """Start ZHA, pair the nodes, add the integration, and return the first node."""
    await rig.start_zha()
    await rig.join(*nodes)
    rig.log.clear()
    await rig.add_integration()
    return nodes[0]


def number(rig, node, key, endpoint=1):
    """Return a sensor's exact number, or None if it shows none."""
    state = rig.state(node, key, endpoint)
    if state is None or state.state in ("unknown", "unavailable"):
        return None
    return Decimal(state.state)


def enabled_keys(rig, node):
    entries = er.async_entries_for_device(er.async_get(rig.hass), rig.device_id(node))
    return {
        each.unique_id.split("-", 2)[2]
        for each in entries
        if each.platform == DOMAIN and not each.disabled
    }


def subentry(rig, node, endpoint=1):
    unique_id = f"{node.ieee}-{endpoint}"
    return next(
        (each for each in rig.entry.subentries.values() if each.unique_id == unique_id),
        None,
    )


def in_sections(form, settings):
    """Answers as the dialog sends them. The fields that are left out are emptied."""
    answers = {
        str(name): {k: v for k, v in settings.items() if k in section.schema.schema}
        for name, section in form["data_schema"].schema.items()
    }
    missing = settings.keys() - {key for each in answers.values() for key in each}
    assert not missing, f"The form does not show {missing}"
    return answers


async def settings_form(rig, node, endpoint=1):
    flows = rig.hass.config_entries.subentries
    context = {
        "source": "reconfigure",
        "subentry_id": subentry(rig, node, endpoint).subentry_id,
    }
    return await flows.async_init((rig.entry.entry_id, "meter"), context=context)


async def submit_settings(rig, node, endpoint=1, **settings):
    """Fill in a meter's settings form, and return what comes next."""
    flows = rig.hass.config_entries.subentries
    form = await settings_form(rig, node, endpoint)
    return await flows.async_configure(form["flow_id"], in_sections(form, settings))


async def change_settings(rig, node, endpoint=1, **settings):
    result = await submit_settings(rig, node, endpoint, **settings)
    result = await rig.finish_flow(result, rig.hass.config_entries.subentries)
    assert result["reason"] == (
        "replaced" if settings.get("replaces") else "reconfigure_successful"
    )
    await rig.advance(1)


def repairs(rig):
    return [
        issue
        for issue in ir.async_get(rig.hass).issues.values()
        if issue.domain == DOMAIN
    ]


async def fix(rig, issue, choice=None):
    flows = repairs_flow_manager(rig.hass)
    result = await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id})
    result = await flows.async_configure(
        result["flow_id"], {"next_step_id": choice} if choice else {}
    )
    assert result["type"] is FlowResultType.CREATE_ENTRY, result
    await rig.advance(1)


async def statistics(rig, entity_id, period="5minute"):
    recorder = get_instance(rig.hass)
    await recorder.async_block_till_done()
    since = datetime(2020, 1, 1, tzinfo=UTC)
    found = await recorder.async_add_executor_job(
        statistics_during_period,
        rig.hass,
        since,
        None,
        {entity_id},
        period,
        None,
        {"sum", "state"},
    )
    return found.get(entity_id, [])


async def booked(rig, entity_id):
    """Let the recorder catch up, and return what it has booked as use."""
    await rig.advance(620)
    return (await statistics(rig, entity_id))[-1]["sum"]


def left_to_restore(rig, entity_id):
    """The extra data that Home Assistant will hand the entity when it is back."""
    states = restore_state.async_get(rig.hass).async_get_stored_states()
    return next(e.extra_data for e in states if e.state.entity_id == entity_id)


def errors_logged(caplog):
    """Return what the integration, or Home Assistant about it, logged as a problem."""
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelname in ("WARNING", "ERROR")
        and "from integration zha" not in record.getMessage()
        and (
            DOMAIN in record.name
            or record.name.startswith(
                (
                    "homeassistant.components.sensor",
                    "homeassistant.helpers",
                    "homeassistant.components.recorder",
                )
            )
        )
    ]
