# The words for attributes, by family. scripts/generate.py expands them:
# "<imported|exported>" makes a name for each direction of a key that ends in _<flow>,
# the alternative historical set follows the historical one, and every name gets {meter}.
names:
  current_summation_<flow>: Energy <imported|exported>
  current_summation_delivered_gas: Gas used
  current_summation_delivered_water: Water used
  current_summation_delivered_heat: Heat used
  current_summation_delivered_cooling: Cooling used
  current_summation_delivered_other: Total
  current_summation_received_use: Total returned
  current_max_demand_<flow>: Peak <import|export>
  current_max_demand_<flow>_time: Time of peak <import|export>
  dft_summation: Imported at daily freeze
  dft_summation_received: Exported at daily freeze
  daily_freeze_time: Daily freeze time
  power_factor: Power factor
  phase_n_summation: Phase {phase} energy
  phase_n_demand: Phase {phase} power
  reading_snapshot_time: Time of reading
  default_update_period: Update period
  fast_poll_update_period: Fast poll update period
  current_block_period_consumption_<flow>: <Imported|Exported> this block period
  previous_block_period_consumption_delivered: Imported last block period
  daily_consumption_target: Daily target
  current_block: Current block
  current_block_received: Current export block
  profile_interval_period: Log interval
  preset_reading_time: Preset reading time
  summation_delivered_per_report: Amount per report
  flow_restriction: Flow restriction
  supply_status: Supply
  current_inlet_energy_carrier_summation: Inlet volume
  current_outlet_energy_carrier_summation: Outlet volume
  inlet_temperature: Inlet temperature
  outlet_temperature: Outlet temperature
  control_temperature: Control temperature
  current_inlet_energy_carrier_demand: Inlet flow
  current_outlet_energy_carrier_demand: Outlet flow
  active_register_tier_<flow>: Current <tier|export tier>
  last_block_switch_time: Last block change
  number_of_tiers_in_use: Tiers in use
  current_tier_n_summation_<flow>: Tier {tier} <imported|exported>
  current_tier_n_summation_delivered_use: Tier {tier} used
  cppn_summation_delivered: Critical peak {number} imported
  status: Status code
  remaining_battery_life: Meter battery
  hours_in_operation: Time in operation
  hours_in_fault: Time in fault
  extended_status: Extended status code
  remaining_battery_life_in_days: Battery life left
  current_meter_id: Meter ID
  ambient_consumption_indicator: Consumption level
  service_disconnect_reason: Disconnect reason
  linky_mode_of_operation: Linky mode
  unit_of_measure: Unit
  multiplier: Multiplier
  divisor: Divisor
  summation_formatting: Total format
  demand_formatting: Demand format
  historical_consumption_formatting: History format
  metering_device_type: Meter type
  site_id: Site ID
  meter_serial_number: Serial number
  energy_carrier_unit_of_measure: Carrier unit
  energy_carrier_summation_formatting: Carrier volume format
  energy_carrier_demand_formatting: Carrier flow format
  temperature_unit_of_measure: Temperature unit
  temperature_formatting: Temperature format
  module_serial_number: Module serial number
  operating_tariff_label_<flow>: <Tariff|Export tariff>
  customer_id_number: Customer number
  alternative_unit_of_measure: Alternative unit
  alternative_demand_formatting: Alternative demand format
  alternative_consumption_formatting: Alternative history format
  instantaneous_demand: Power
  instantaneous_demand_gas: Gas flow
  instantaneous_demand_water: Water flow
  instantaneous_demand_heat: Heat demand
  instantaneous_demand_cooling: Cooling demand
  instantaneous_demand_other: Rate
  current_day_consumption_<flow>: <Imported|Exported> today
  previous_day_consumption_<flow>: <Imported|Exported> yesterday
  previous_day_n_consumption_<flow>: <Imported|Exported> {ago} days ago
  current_week_consumption_<flow>: <Imported|Exported> this week
  previous_week_consumption_<flow>: <Imported|Exported> last week
  previous_week_n_consumption_<flow>: <Imported|Exported> {ago} weeks ago
  current_month_consumption_<flow>: <Imported|Exported> this month
  previous_month_consumption_<flow>: <Imported|Exported> last month
  previous_month_n_consumption_<flow>: <Imported|Exported> {ago} months ago
  current_day_consumption_delivered_use: Used today
  previous_day_consumption_delivered_use: Used yesterday
  previous_day_n_consumption_delivered_use: Used {ago} days ago
  current_week_consumption_delivered_use: Used this week
  previous_week_consumption_delivered_use: Used last week
  previous_week_n_consumption_delivered_use: Used {ago} weeks ago
  current_month_consumption_delivered_use: Used this month
  previous_month_consumption_delivered_use: Used last month
  previous_month_n_consumption_delivered_use: Used {ago} months ago
  current_partial_profile_interval_start_time_<flow>: Start of this <import|export> interval
  current_partial_profile_interval_value_<flow>: <Imported|Exported> this interval
  current_day_max_pressure: Highest pressure today
  current_day_min_pressure: Lowest pressure today
  previous_day_max_pressure: Highest pressure yesterday
  previous_day_min_pressure: Lowest pressure yesterday
  current_day_max_demand: Peak demand today
  previous_day_max_demand: Peak demand yesterday
  current_month_max_demand: Peak demand this month
  current_year_max_demand: Peak demand this year
  current_day_max_energy_carrier_demand: Highest carrier flow today
  previous_day_max_energy_carrier_demand: Highest carrier flow yesterday
  current_month_max_energy_carrier_demand: Highest carrier flow this month
  current_month_min_energy_carrier_demand: Lowest carrier flow this month
  current_year_max_energy_carrier_demand: Highest carrier flow this year
  current_year_min_energy_carrier_demand: Lowest carrier flow this year
  historical_freeze_time: Start of the meter's day
  current_day_max_demand_<flow>: Peak <import|export> today
  current_day_max_demand_<flow>_time: Time of peak <import|export> today
  previous_day_max_demand_<flow>: Peak <import|export> yesterday
  previous_day_max_demand_<flow>_time: Time of peak <import|export> yesterday
  max_number_of_periods_delivered: Log intervals per reply
  current_demand_delivered: Average demand
  demand_limit: Demand limit
  demand_integration_period: Demand averaging period
  number_of_demand_subintervals: Demand subintervals
  demand_limit_arm_duration: Wait after demand limit
  load_limit_supply_state: Supply after demand limit
  load_limit_counter: Demand limit count
  supply_tamper_state: Supply after tampering
  supply_depletion_state: Supply after flat battery
  supply_uncontrolled_flow_state: Supply after uncontrolled flow
  current_no_tier_block_n_summation_<flow>: Block {block} <imported|exported>
  current_no_tier_block_n_summation_delivered_use: Block {block} used
  current_tier_n_block_n_summation_<flow>: Tier {tier} block {block} <imported|exported>
  current_tier_n_block_n_summation_delivered_use: Tier {tier} block {block} used
  generic_alarm_mask: General alarm mask
  electricity_alarm_mask: Electricity alarm mask
  generic_flow_pressure_alarm_mask: Flow and pressure alarm mask
  water_specific_alarm_mask: Water alarm mask
  heat_and_cooling_specific_alarm_mask: Heat and cooling alarm mask
  gas_specific_alarm_mask: Gas alarm mask
  extended_generic_alarm_mask: Extended alarm mask
  manufacturer_alarm_mask: Manufacturer alarm mask
  bill_to_date_<flow>: <Bill|Export credit> to date
  bill_to_date_time_stamp_<flow>: Time of <bill|export credit> to date
  projected_bill_<flow>: Projected <bill|export credit>
  projected_bill_time_stamp_<flow>: Time of projected <bill|export credit>
  bill_<flow>_trailing_digit: <Bill|Export credit> format
  proposed_change_supply_implementation_time: Time of pending supply change
  proposed_change_supply_status: Pending supply change
  uncontrolled_flow_threshold: Uncontrolled flow threshold
  uncontrolled_flow_threshold_unit_of_measure: Uncontrolled flow unit
  uncontrolled_flow_multiplier: Uncontrolled flow multiplier
  uncontrolled_flow_divisor: Uncontrolled flow divisor
  flow_stabilisation_period: Flow stabilisation period
  flow_measurement_period: Flow measurement period
  current_active_summation_qn: Active energy in quadrant {number}
  gas_in_kwh: Gas used in kWh
  current_reactive_summation_qn: Reactive energy in quadrant {number}

# Values of enumerations, and status bits, whose words are not simply their names.
words:
  kwh: kWh
  cubic_metre: m³
  cubic_foot: ft³
  ccf: CCF (100 ft³)
  mcf: MCF (1000 ft³)
  us_gallon: US gallon
  btu: BTU
  kpa_gauge: kPa, gauge
  kpa_absolute: kPa, absolute
  megajoule: MJ
  kvarh: kvarh
  unitless: No unit
  ev_charging: EV charging
  pv_generation: PV generation
  off_armed: Off, ready to reconnect
  minutes_60: 60 minutes
  minutes_30: 30 minutes
  minutes_15: 15 minutes
  minutes_10: 10 minutes
  minutes_7_5: 7.5 minutes
  minutes_5: 5 minutes
  minutes_2_5: 2.5 minutes
  minutes_1: 1 minute
  reserved: Not in the standard
  check_meter: Meter fault
  low_battery: Battery state
  tamper_detect: Tampering
  leak_detect: Leak
  service_disconnect: Supply disconnection
  burst_detect: Burst pipe
  ram_error: RAM error
  nv_memory_error: Storage error
  active_power_received: Exporting

# For sensors without a device class: the first word that a family's key contains.
icon_by_word:
  tier: "mdi:clock-time-eight-outline"
  block: "mdi:stairs"
  alarm: "mdi:bell-cog-outline"
  supply: "mdi:power"
  disconnect: "mdi:electric-switch"
  tariff: "mdi:tag-outline"
  pressure: "mdi:gauge"
  time: "mdi:clock-outline"
  status: "mdi:list-status"
  formatting: "mdi:decimal"
  digit: "mdi:decimal"
  unit: "mdi:ruler"
  multiplier: "mdi:multiplication"
  divisor: "mdi:division"
  id: "mdi:identifier"
  serial: "mdi:identifier"
  indicator: "mdi:speedometer"
