# What makers' own attributes give: a Linky's next day, and a pulse counter's settings.
settings:
  scale:
    pulses_per_unit:
      - Pulses per unit
      - As printed on your meter, such as 1000 imp/kWh. It is sent to the device when that next listens.
    interface_mode:
      - Interface mode
      - The kind of meter that the device reads, and how. It is sent to the device when that next listens.

translations:
  selector:
    interface_mode:
      options:
        electricity_pulses: Pulses of an electricity meter
        gas_pulses: Pulses of a gas meter
        water_pulses: Pulses of a water meter
        kamstrup_kmp: Kamstrup KMP
        iec_62056_21: IEC 62056-21
        dsmr_2_3: DSMR 2.3
        dsmr_4_0: DSMR 4.0
    alarm:
      options:
        subscribed_power_exceeded: Subscribed power exceeded
        peak_day_notice: Peak day notice (EJP)
  issues:
    setting_refused:
      title: "{meter} did not take a setting"
      description: >-
        The device refused the new **Pulses per unit** or **Interface mode**, and goes on as before.
        Open the meter's settings to see what it has, and try another value.
  entity:
    sensor:
      tariff_tomorrow:
        name: Tariff tomorrow{meter}
        state: {blue: Blue, white: White, red: Red}

icons:
  entity:
    sensor:
      tariff_tomorrow: {default: "mdi:calendar-arrow-right"}
