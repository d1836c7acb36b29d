"""A plug of another integration, which says zero while a switch is on."""

from .api import DOMAIN, Api
from .past import Series
from .state import HOUR

NAME = "Wi-Fi plug"
TOTAL, SAYS_ZERO = "sensor.wi_fi_plug", "input_boolean.wi_fi_plug_says_zero"
KILOWATTS = 0.09
SINCE = 1_750_000_000

CONFIGURATION = f"""\
input_boolean:
  {SAYS_ZERO.partition(".")[2]}:
    name: {NAME} says zero

template:
  - triggers:
      - {{trigger: time_pattern, seconds: /20}}
      - {{trigger: state, entity_id: {SAYS_ZERO}}}
      - {{trigger: homeassistant, event: start}}
    sensor:
      - name: {NAME}
        unique_id: wi_fi_plug
        device_class: energy
        state_class: total_increasing
        unit_of_measurement: kWh
        state: >-
          {{{{ 0 if is_state("{SAYS_ZERO}", "on") else
          ((now().timestamp() - {SINCE}) / {HOUR} * {KILOWATTS}) | round(3) }}}}
"""


def reading(at: float) -> float:
    return (at - SINCE) / HOUR * KILOWATTS


def series(zero_at: float = 0) -> Series:
    """What the recorder has booked, with the whole reading again after a zero."""

    def booked(start: int, end: int) -> float:
        again = reading(zero_at) if start <= zero_at < end else 0
        return reading(end) - reading(start) + again

    return Series(TOTAL, "kWh", "energy", booked, reading)


async def is_there(api: Api) -> bool:
    """Not in a folder from before it was part of the demo."""
    return any(each["entity_id"] == TOTAL for each in await api.command("get_states"))


async def protect(api: Api) -> None:
    entries = await api.command("config_entries/get", domain=DOMAIN)
    if not any(each["title"] == "Protected sensors" for each in entries):
        await api.run_flow(
            DOMAIN, source={"next_step_id": "sensors"}, sensors={"entity_ids": [TOTAL]}
        )
