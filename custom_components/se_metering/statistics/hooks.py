"""Every name of the recorder or the Energy dashboard that we use.

Few of them are promised. If one is gone, the meters run on as if there were no
recorder, and a repair says so.
"""

from typing import TYPE_CHECKING

from ..util.hooks import missing_names

__all__ = [
    "STATISTIC_UNIT_TO_UNIT_CONVERTER",
    "CommitTask",
    "Recorder",
    "RecorderTask",
    "StateAttributes",
    "States",
    "StatesMeta",
    "StatisticMeanType",
    "StatisticMetaData",
    "Statistics",
    "StatisticsShortTerm",
    "async_get_manager",
    "cache_latest_short_term_statistic_id_for_metadata_id",
    "get_instance",
    "get_short_term_statistics_run_cache",
    "missing_hooks",
    "session_scope",
]

_COLUMNS = "id metadata_id start_ts mean state sum last_reset_ts"
_not_imported: str | None = None

try:
    from homeassistant.components.energy.data import EnergyManager, async_get_manager
    from homeassistant.components.energy.sensor import EnergyCostSensor
    from homeassistant.components.recorder.core import Recorder
    from homeassistant.components.recorder.db_schema import (
        StateAttributes,
        States,
        StatesMeta,
        Statistics,
        StatisticsShortTerm,
    )
    from homeassistant.components.recorder.models import (
        StatisticMeanType,
        StatisticMetaData,
    )
    from homeassistant.components.recorder.statistics import (
        STATISTIC_UNIT_TO_UNIT_CONVERTER,
        ShortTermStatisticsRunCache,
        cache_latest_short_term_statistic_id_for_metadata_id,
        get_short_term_statistics_run_cache,
    )
    from homeassistant.components.recorder.table_managers.statistics_meta import (
        StatisticsMetaManager,
    )
    from homeassistant.components.recorder.tasks import CommitTask, RecorderTask
    from homeassistant.helpers.recorder import get_instance, session_scope
except ImportError as error:
    _not_imported = ".".join(filter(None, (error.name, error.name_from)))

    if not TYPE_CHECKING:
        # Enough for the other modules to load. None of this is ever called.
        globals().update(dict.fromkeys(__all__, type("Missing", (), {})))
        STATISTIC_UNIT_TO_UNIT_CONVERTER = {}


def missing_hooks() -> list[str]:
    """What we need of the installed Home Assistant, and do not find."""
    if _not_imported:
        return [_not_imported]
    return missing_names(
        {
            Recorder: "queue_task get_session async_add_executor_job entity_filter "
            "statistics_meta_manager async_import_statistics async_adjust_statistics",
            RecorderTask: "run commit_before",
            StateAttributes: "attributes_id shared_attrs",
            States: "state_id metadata_id attributes_id last_updated_ts state",
            StatesMeta: "metadata_id entity_id",
            Statistics: _COLUMNS,
            StatisticsShortTerm: _COLUMNS,
            StatisticsMetaManager: "get get_many update_or_add delete reset "
            "update_statistic_id",
            ShortTermStatisticsRunCache: "set_latest_id_for_metadata_id",
            EnergyManager: "data async_update async_listen_updates",
            EnergyCostSensor: "_last_energy_sensor_state",
        }
    )
