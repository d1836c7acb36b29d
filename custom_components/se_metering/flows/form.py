"""A meter's settings form: its sections, its answers, and the settings of any meter."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, cast

from homeassistant.data_entry_flow import section
import probatio
import voluptuous as vol

from ..meter.defaults import is_plain_plug
from ..meter.link import LinkKind
from ..meter.meter import Meter
from ..meter.settings import MAX_FACTOR, READING
from ..protocol.attributes import DEMAND
from ..protocol.enums import OPTIONS, Commodity
from ..protocol.scale import UNITS, Dimension
from ..runtime.settings import (
    SECTIONS,
    Setting,
    SettingError,
    choice,
    number,
    switch,
    whole_number,
)

MIN_POLL_INTERVAL = 5
_FITTING = {
    Commodity.ELECTRICITY: (Dimension.ENERGY, Dimension.REACTIVE_ENERGY),
    Commodity.GAS: (Dimension.VOLUME, Dimension.ENERGY),
    Commodity.WATER: (Dimension.VOLUME,),
    Commodity.HEAT: (Dimension.ENERGY, Dimension.VOLUME),
    Commodity.COOLING: (Dimension.ENERGY, Dimension.VOLUME),
}


def common_settings(meter: Meter) -> Iterator[Setting]:
    scale, known, plug = meter.scale(), meter.known, is_plain_plug(meter)
    kind = meter.link.kind if meter.link else None
    may_be_anything = not plug or scale is None
    has_supply = kind is not LinkKind.LOCAL and not plug

    factor = whole_number(1, MAX_FACTOR)
    units = choice("unit", OPTIONS["UnitOfMeasure"].values())
    commodities = choice("commodity", map(str, _FITTING))
    rate = number(0.001, 10**9, UNITS[scale.unit].rate if scale else None)
    seconds = whole_number(MIN_POLL_INTERVAL, 86400, "s")
    decimals = whole_number(0, 15)

    yield Setting("scale", "divisor", factor)
    yield Setting("scale", "multiplier", factor)
    yield Setting("scale", "demand_divisor", factor, DEMAND in known.supported)
    yield Setting("scale", "commodity", commodities, may_be_anything)
    yield Setting("scale", "unit", units, may_be_anything)
    yield Setting("totals", "max_rate", rate)
    yield Setting("advanced", "poll_interval", seconds, kind in (LinkKind.LIVE, None))
    yield Setting("advanced", "credit_decimals", decimals, kind is LinkKind.MIRRORED)
    yield Setting("advanced", "provider_id", whole_number(0, 0xFFFFFFFF), has_supply)
    yield Setting("advanced", "allow_supply_control", switch(), has_supply)


def scale_errors(after: Meter) -> dict[str, str]:
    scale, commodity = after.scale(), after.settings.commodity
    if scale and commodity and scale.dimension not in _FITTING[commodity]:
        return {"unit": "unit_does_not_fit"}
    return {}


class _Outline(probatio.Schema):
    """Lays out the form. `Form.read` checks the values, to refuse in plain words."""

    def __call__(self, data: Any, *, context: Any = None) -> Any:
        for key, value in data.items():
            if key not in self.schema:
                raise vol.Invalid("There is no such section", [key])
            vol.Schema(dict.fromkeys(self.schema[key].schema.schema, object))(value)
        return data


def _field(key: str, value: object) -> vol.Optional:
    return vol.Optional(key, description={"suggested_value": value})


def _is_set(value: object) -> bool:
    return value is not None and value is not False and value != ""


class Form:
    def __init__(self, settings: Iterable[Setting], stored: Mapping[str, Any]) -> None:
        ordered = sorted(settings, key=lambda each: each.key != READING)
        self.settings = {each.key: each for each in ordered}
        self._stored = stored

    def schema(self, values: Mapping[str, Any]) -> probatio.Schema:
        fields: dict[Any, Any] = {}
        for name in SECTIONS:
            shown = {
                _field(key, values.get(key, each.present)): each.selector
                for key, each in self.settings.items()
                if each.section == name
                and (each.applies or _is_set(self._stored.get(key)))
            }
            if shown:
                in_use = any(_is_set(values.get(str(key))) for key in shown)
                collapsed = bool(fields) and not in_use
                fields[vol.Required(name)] = section(
                    vol.Schema(shown), {"collapsed": collapsed}
                )
        return _Outline(fields)

    def read(
        self, values: Mapping[str, Any]
    ) -> tuple[dict[str, Any], dict[str, SettingError]]:
        """The answers with what is stored and has no field, and the refusals."""
        answers = {
            key: value
            for key, value in self._stored.items()
            if key not in self.settings
        }
        refusals = {}
        for key, value in values.items():
            if value is None or value == "":
                continue
            try:
                check = cast(Callable[[Any], Any], self.settings[key].selector)
                answers[key] = check(value)
            except SettingError as refusal:
                refusals[key] = refusal
            except vol.Invalid:
                refusals[key] = SettingError("not_offered")
        return answers, refusals

    def to_store(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        requests = {key for key, each in self.settings.items() if not each.stored}
        return {key: value for key, value in answers.items() if key not in requests}
