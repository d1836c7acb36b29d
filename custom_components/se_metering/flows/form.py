"""A meter's settings as a form in sections, and the answers as flat data."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, cast

from homeassistant.data_entry_flow import section
import probatio
import voluptuous as vol

from ..meter.settings import READING
from ..runtime.settings import SECTIONS, RefusedError, Setting


class _Outline(probatio.Schema):
    """Lays out the form. `Form.read` checks the values, to refuse in plain words."""

    def __call__(self, data: Any, *, context: Any = None) -> Any:
        for key, value in data.items():
            if key not in self.schema:
                raise vol.Invalid("There is no such section", [key])
            vol.Schema(dict.fromkeys(self.schema[key].schema.schema, object))(value)
        return data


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
                vol.Optional(key, description={"suggested_value": values.get(key)}): (
                    each.selector
                )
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
    ) -> tuple[dict[str, Any], dict[str, RefusedError]]:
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
            except RefusedError as refusal:
                refusals[key] = refusal
            except vol.Invalid:
                refusals[key] = RefusedError("not_offered")
        return answers, refusals

    def to_store(self, answers: Mapping[str, Any]) -> dict[str, Any]:
        requests = {key for key, each in self.settings.items() if not each.stored}
        return {key: value for key, value in answers.items() if key not in requests}
