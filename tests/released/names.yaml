actions: cancel_queued_action cancel_supply_change change_supply confirm_message export_green_button get_profile
  get_samples get_snapshots import_history list_mirrors local_change_supply read_attributes remove_mirror
  request_fast_poll request_mirror_update reset_load_limit_counter schedule_snapshot send_tunnel_data
  set_alarm_mask set_supply_policy set_uncontrolled_flow_threshold start_sampling stop_sampling take_snapshot
attributes 0x0000: device_class formatted state_class unit_of_measurement
attributes clock_drift: device_class state_class unit_of_measurement
attributes export_price: currency ends_at starts_at state_class tier tier_label unit_of_measurement
attributes history_import: clock_correction device_class options statistic_ids
attributes last_report: device_class
attributes message: answer_required confirmation_required confirmed ends_at importance message_id starts_at
attributes next_price: currency ends_at starts_at tier tier_label unit_of_measurement
attributes pending: requests
attributes price: currency ends_at starts_at state_class tier tier_label unit_of_measurement
blueprint fast_poll_while_running: appliance meter period running_above
blueprint notify_low_credit: credit level notify
blueprint notify_supply_or_alarm: meters notify
blueprint run_in_cheap_tier: appliance meter tier turn_off
blueprint shed_loads: limit loads power_sensor restore_after restore_below shed_at
bus event se_metering_supply_request: action at depletion device_id entity_id load_limit measurement_period
  name stabilisation_period status tamper threshold uncontrolled_flow
condition se_metering.supply_is: behavior for status
condition se_metering.tier_is: behavior for tier
entry options: adopt_new_meters certificate forget_certificates key_establishment mirror_capacity
event action_result: action event_type outcome request_id response
event alarm: alarm code event_type
event alarm_cleared: alarm event_type
event fast_poll_ended: event_type
event fast_poll_started: ends_at event_type granted_by_meter period
event message: answer_required confirmation_required confirmed ends_at event_type importance message_id
  starts_at text
event snapshot: bill_to_date blocks causes event_type flow id projected_bill tiers time total unit
event supply_changed: event_type previous status
event tunnel_data: data event_type protocol tunnel_id
event types: action_result alarm alarm_cleared counter_discontinuity fast_poll_ended fast_poll_started
  message snapshot supply_changed tier_changed tunnel_data
fields cancel_queued_action: device_id endpoint request_id
fields cancel_supply_change: device_id endpoint
fields change_supply: at device_id endpoint provider_id status
fields confirm_message: answer device_id endpoint message_id response
fields export_green_button: device_id end endpoint filename format start
fields get_profile: channel count device_id end endpoint start
fields get_samples: count device_id endpoint sample_id sample_type start
fields get_snapshots: causes device_id end endpoint start
fields import_history: channel device_id endpoint only_new reprice start
fields local_change_supply: device_id endpoint status
fields read_attributes: attributes device_id endpoint
fields remove_mirror: device_id endpoint
fields request_fast_poll: device_id duration endpoint period
fields request_mirror_update: data device_id endpoint
fields reset_load_limit_counter: device_id endpoint provider_id
fields schedule_snapshot: causes device_id endpoint every payload_type period_unit schedule_id start wildcard
fields send_tunnel_data: data device_id endpoint tunnel_id
fields set_alarm_mask: device_id disable enable endpoint
fields set_supply_policy: depletion device_id endpoint load_limit tamper uncontrolled_flow
fields set_uncontrolled_flow_threshold: device_id endpoint measurement_period provider_id stabilisation_period
  threshold
fields start_sampling: device_id endpoint interval max_samples sample_type start
fields stop_sampling: device_id endpoint sample_id
fields take_snapshot: causes device_id endpoint
flags benchmarks.downtime: --help --port
flags benchmarks.kills: --help --keep --kills --port --seed
flags fuzz: --help --replay --seconds
flags scripts.release: --help --output --tag
flags simulator.authority: --help --suite
flags simulator.demo: --config --help --meter --pcap --port --radio
meter settings: allow_supply_control commodity credit_decimals demand_divisor divisor export_price_per_unit
  keep_history max_rate multiplier poll_interval price_per_unit provider_id unit
python custom_components.se_metering.entity: EntityPlan
python custom_components.se_metering.entity_sync: EntitySync
python custom_components.se_metering.feature: Feature Feature.async_stop
python custom_components.se_metering.features: FEATURES
python custom_components.se_metering.history.clock: LogClock TOLERANCE
python custom_components.se_metering.history.espi: ATOM ESPI MEASURES write_feed
python custom_components.se_metering.history.hourly: Row changed_rows from_changes hour_of hourly to_amount
python custom_components.se_metering.history.local_time: LocalTime NO_RULE local_time
python custom_components.se_metering.history.prices: CORRECTION_TIME FOREVER OwnPrice Price Tariff repriced
  with_own_price
python custom_components.se_metering.history.scale_change: ScaleChange
python custom_components.se_metering.history.series: Channel DAY HOUR ONE Quality Reading Run Span Summary
  Worth joined novel readings spans summarise within
python custom_components.se_metering.history.spreadsheet: write_csv
python custom_components.se_metering.history.usage: Series Usage
python custom_components.se_metering.hub: Hub Hub.meters_of
python custom_components.se_metering.meter.exchange: DELIVERIES MAX_UNREAD_FRAMES Replies conversation
  read_records request require_link
python custom_components.se_metering.meter.meter: EventType EventType.ALARM Meter Meter.receive Meter.scale
  Meter.to_meter_time Meter.to_unix Meter.watch
python custom_components.se_metering.meter.poller: Poller
python custom_components.se_metering.meter.readings: RESERVED Reading guarded_total in_words is_guarded
  reading
python custom_components.se_metering.meter.reads: check_alive next_batch read read_batch
python custom_components.se_metering.meter.scheduler: Scheduler
python custom_components.se_metering.protocol.alarms: ALARMS_CLUSTER Alarm ENDS MASKS alarm_names mask_of
python custom_components.se_metering.protocol.attribute: Attribute AttributeSet Pace Quantity
python custom_components.se_metering.protocol.attributes: ACTIVE_TIER_DELIVERED ATTRIBUTES DAILY DEMAND
  DEMAND_FORMATTING DEMAND_LIMIT DEVICE_TYPE DIVISOR EXTENDED_STATUS FIRST_TIER HOURLY IDENTIFYING LIVE
  MULTIPLIER SLOW STATUS SUMMATION_DELIVERED SUMMATION_FORMATTING SUMMATION_RECEIVED SUPPLY_STATUS TIER_COUNT
  TOTAL UNIT_OF_MEASURE find_attribute
python custom_components.se_metering.protocol.cbke: AES_MMO_ID Agreement Certificate Credentials IMPLICIT
  KEY_AGREEMENT NO_EXPIRY Party Party.agree SECT283K1_ID SUITES SUITE_2_LAYOUT Suite digest
python custom_components.se_metering.protocol.certificate_file: MAX_FILE_SIZE read_credentials write_credentials
python custom_components.se_metering.protocol.clock: MASTER MASTER_OF_ZONE_AND_DST NEVER NOW TIME_CLUSTER
  TIME_TYPES TimeAttribute UNTIL_CHANGED
python custom_components.se_metering.protocol.codec: Bool Command Count I16 I32 I8 Octets Size Struct
  Text U16 U24 U32 U48 U8 Utc decode_command
python custom_components.se_metering.protocol.commands: ACKNOWLEDGE_REQUIRED BitFieldAllocation CANCEL
  ChangeSupply ConfigureMirror ConfigureNotificationFlags ConfigureNotificationScheme FromMeter GAP GetNotifiedMessage
  GetProfile GetProfileResponse GetProfileStatus GetSampledData GetSampledDataResponse GetSnapshot IntervalChannel
  LocalChangeSupply LocalSupplyStatus MAX_FAST_POLL_MINUTES MirrorRemoved MirrorReportAttributeResponse
  NOW NO_MIRROR NO_SAMPLE_ID PublishSnapshot RemoveMirror RequestFastPollMode RequestFastPollModeResponse
  RequestMirror RequestMirrorResponse ResetLoadLimitCounter SampleType ScheduleSnapshot ScheduleSnapshotResponse
  SetSupplyStatus SetUncontrolledFlowThreshold SnapshotResponsePayload SnapshotSchedulePayload StartSampling
  StartSamplingResponse SupplyStatusResponse TakeSnapshot TakeSnapshotResponse ToMeter
python custom_components.se_metering.protocol.currencies: CURRENCIES
python custom_components.se_metering.protocol.curves: Curve Point SECT163K1 SECT283K1
python custom_components.se_metering.protocol.datatypes: DataType MalformedError WireValue ZIGBEE_EPOCH
  decode_value encode_value
python custom_components.se_metering.protocol.enums: BCD Commodity EXTENDED_STATUS_BITS MIRRORED MeteringDeviceType
  OPTIONS ProfileIntervalPeriod RequiredSupplyState STATUS_BITS ServiceDisconnectReason SupplyStatus TemperatureUnit
  UnitOfMeasure commodity_of
python custom_components.se_metering.protocol.key_establishment: Initiate KEY_ESTABLISHMENT_CLUSTER Refusal
  SUITES_ATTRIBUTE Step Terminate
python custom_components.se_metering.protocol.messaging: ALREADY_CONFIRMED ANSWERS ANSWER_REQUIRED CONFIRMATION_REQUIRED
  CancelAllMessages CancelMessage DisplayMessage DisplayProtectedMessage GetLastMessage IMPORTANCES MAX_RESPONSE_SIZE
  MESSAGING_CLUSTER MessageConfirmation
python custom_components.se_metering.protocol.notifications: CUSTOM_SCHEMES CommandId FLAG_WORDS FUNCTIONAL
  Flag Functional NO_SCHEME PREDEFINED_ORDERS REPORTING_COMPLETE REPORTING_STATUS SCHEME_A SCHEME_B STANDARD_FLAGS
  STAY_AWAKE Scheme Span words_in
python custom_components.se_metering.protocol.prepayment: Amount CREDIT_STATUS CURRENCY CreditBit PAYMENT_CONTROL
  PREPAYMENT_CLUSTER PRICE_CURRENCY PRICE_TRAILING_DIGIT UNIT_BASED
python custom_components.se_metering.protocol.price: ACKNOWLEDGEMENT_REQUIRED GetCurrentPrice GetScheduledPrices
  GetTierLabels PriceAcknowledgement PublishPrice PublishTierLabels RECEIVER_ALWAYS_ON TIER_COUNT TierLabel
python custom_components.se_metering.protocol.scale: Dimension Formatting MAX_DECIMALS Scale UNITS USEFUL_DECIMALS
  UnitFacts decimals_of display_precision exact to_decimal
python custom_components.se_metering.protocol.snapshots: ANY_CAUSE Bills Block BlockPayload BlockPayloadNoBilling
  Blocks Fragments MAX_FREQUENCY Payload Snapshot SnapshotCause SnapshotConfirmation SnapshotFrequencyType
  SnapshotPayloadType SnapshotSchedule SnapshotScheduleConfirmation SnapshotWildcard Tiers TouPayload
  TouPayloadNoBilling decode_payload
python custom_components.se_metering.protocol.tunneling: CLOSE_TUNNEL_TIMEOUT CloseTunnel DataToClient
  DataToServer ErrorToClient ErrorToServer NO_TUNNEL RequestTunnel RequestTunnelResponse TUNNELING_CLUSTER
  TUNNEL_ID_SIZE TransferStatus TunnelStatus
python custom_components.se_metering.protocol.values: MAX_TEXT Raw as_text from_bcd to_raw
python custom_components.se_metering.protocol.wording: plain_text
python custom_components.se_metering.protocol.zcl: ENCRYPTED_FRAME_SIZE FRAME_SIZE Frame General HEADER_SIZE
  HOME_AUTOMATION_PROFILE METERING_CLUSTER PRICE_CLUSTER Record Reporting SMART_ENERGY_PROFILE Status
  decode_discover_response decode_ids decode_records decode_write_failures encode_discover encode_ids
  encode_records encode_reporting
python custom_components.se_metering.protocol.zones: WEEK offset_at offset_changes
python custom_components.se_metering.radio.gateway: Radio missing_hooks
python custom_components.se_metering.radio.link: ZhaLink
python custom_components.se_metering.radio.packets: PacketTap PacketTap.follow
python custom_components.se_metering.units: BASE_UNITS Shown shown_rate shown_total
python simulator.authority: Authority Authority.issue
python simulator.cluster: Attribute Cluster Cluster.report_records Cluster.send_raw DEFAULT_DESTINATION
  Handler Misbehaviour Source
python simulator.demo.__main__: main
python simulator.demo.api: Api DOMAIN FLOWS Json PATIENCE until
python simulator.demo.dashboard: CARD URL_PATH show_meters
python simulator.demo.energy: CURRENCY DEMAND EXPORTED IMPORTED PAID PRICE RAW_PER_UNIT States set_up_energy
  true_series
python simulator.demo.errors: DemoError
python simulator.demo.folder: CHECKOUT CONFIGURATION ConfigFolder HOST INTEGRATION
python simulator.demo.furnish: OPTIONS PERMIT_SECONDS adopt_new_meters describe_home fill_local_clusters
  local_time_zone pair wait_for_totals wait_for_zha
python simulator.demo.home: DemoMeter LOG_DAYS MODEL SPARE_INSTALL_CODE demo_meters spare_meter
python simulator.demo.launcher: Demo SAVE_INTERVAL free_port say
python simulator.demo.loopback_hass: LoopbackResolver REFUSED UNUSED_VOICE_MODULES is_loopback refuse_other_hosts
  stop_with_parent
python simulator.demo.past: DATABASE FIVE_MINUTES RECORDER_DONE_AFTER SHORT_TERM_SPAN Series fill_past
python simulator.demo.process: HassProcess LOG_LINES_SHOWN STOP_TIMEOUT
python simulator.demo.state: HOUR LOCK_FILE PAST_DAYS STATE_FILE State VERSION claim
python simulator.frames: ANY_ENDPOINT BROADCAST COORDINATOR FIRST_BROADCAST Frame General HOME_AUTOMATION
  MAX_ENCRYPTED_PAYLOAD MAX_PAYLOAD Message SMART_ENERGY ZDO_PROFILE ieee_from_bytes ieee_to_bytes payload_limit
  u16
python simulator.household: CELSIUS CUBIC_METRES ELECTRIC GAS GAS_PRICE HEAT KWH MEGAJOULES SMART_PLUG
  SUPPLY_ON WATER full_meter gas_meter heat_meter household plug solar_home solar_panels water_meter
python simulator.key_establishment: Initiator RETRY_AFTER TerminatedError
python simulator.log: Fate FrameLog LoggedFrame
python simulator.metering: ELECTRICITY_METER EURO Metering ON_OFF PRICE PRICE_CURRENCY meter on_off_cluster
  price_cluster
python simulator.mirror.british: BritishGasMeter LOW_CREDIT POUND TOP_UP
python simulator.mirror.client: CONFIGURE_MIRROR ESI EVERY_FLAG GET_NOTIFIED_MESSAGE LONGEST_WAKE MIRROR_REMOVED
  MIRROR_RESPONSE MirrorClient PATIENCE PHYSICAL_ENVIRONMENT PREPAYMENT PRICE PUSH_BITS REMOVE_MIRROR
  REPORT_RESPONSE REQUEST_MIRROR SCHEME_A SCHEME_B SILENT_WAKES STAY_AWAKE Step TIME TIME_SYNC TRIES TUNNEL_MESSAGE
  WORDS
python simulator.mirror.tunnel: BUSY CLOSE_TUNNEL DATA_TO_HUB DATA_TO_METER ERROR_TO_HUB FIRST_TUNNEL_ALERT
  GB_PROTOCOL NO_MORE_IDS NO_SUCH_TUNNEL REQUEST_TUNNEL SUCCESS TUNNELING TunnelClient
python simulator.network: Confirm Coordinator GIVE_UP_AFTER Interference Network Network.restore Network.save
  STATE_VERSION Settings
python simulator.node: BASIC BATTERY COMMISSIONING_TIME Endpoint MAINS METERING METER_INTERFACE Node Node.metering
  Node.now Node.sleep_deeply simulated_ieee
python simulator.pcap: PcapWriter write_pcap
python simulator.poll_control: CHECK_IN CHECK_IN_INTERVAL FAST_POLL_TIMEOUT POLL_CONTROL PollControl QUARTERS
python simulator.recordings: CURRENT_FILE_VERSION Json MAX_FILE_SIZE MAX_REPEATS MAX_SECONDS OTA Recording
  RecordingError SLEEPY_POLL_INTERVAL load_recordings parse_recordings
python simulator.registers: FIRST_BLOCK_SHARE HouseholdMetering MEGAJOULES_PER_KWH PROFILE_INTERVAL
python simulator.reporting: Reporting Rule
python simulator.request: Request
python simulator.server: Alarms FastPoll LoadProfile Register Sampling Server Snapshots Supply equip true_totals
python simulator.server.alarms: Alarms STATUS_CODES
python simulator.server.fast_poll: FastPoll SHORTEST_PERIOD
python simulator.server.part: Part Register
python simulator.server.profile: LoadProfile MAX_PERIODS PERIOD
python simulator.server.sampling: Sampling Session
python simulator.server.snapshots: BLOCKS_IN_USE MAX_SCHEDULES Snapshots TIERS_IN_USE
python simulator.server.supply: ARM_DURATION DEPLETION_STATE FLOW_SETTINGS FLOW_STATE LIMIT_CHECK_INTERVAL
  LIMIT_COUNTER LIMIT_EXCEEDED LIMIT_OK LIMIT_STATE LOAD_LIMIT_CUT PROPOSED_STATUS PROPOSED_TIME SERVICE_DISCONNECT
  Supply TAMPER_DETECT TAMPER_STATE
python simulator.sleep: Sleep
python simulator.smart_energy: HOUR MessagingServer MessagingServer.display NOT_USED Offer PriceServer
  PriceServer.publish SECURED TIER_LABELS TimeClient TimeServer household_prices make_smart_energy
python simulator.sticks: DeconzStick STICKS Stick ZigguratStick
python simulator.sticks.base: HOST LINK_QUALITY SIGNAL_STRENGTH Stick
python simulator.sticks.deconz: DeconzStick
python simulator.sticks.deconz_memory: Memory
python simulator.sticks.ziggurat: RefusedError ZigguratStick
python simulator.timers: Timer Timers
python simulator.usage: EXPORT_PRICE INSTALLED MINUTES_A_DAY MINUTES_A_WEEK OFF_PEAK PEAK STANDARD TIER_PRICES
  Usage Usage.between fridge gas heat solar_net solar_production tier_of_hour water
python simulator.values: Value decode_read_response decode_records decode_value encode_record encode_value
  is_analog is_string
python simulator.zdo: Binding RESPONSE Zdo cluster_list
response cancel_queued_action: cancelled
response change_supply: status
response confirm_message: message_id
response export_green_button: path readings url
response get_profile: interval_seconds intervals intervals.end intervals.start intervals.value unit
response get_samples: interval_seconds samples samples.time samples.value unit
response get_snapshots: snapshots snapshots.bill_to_date snapshots.blocks snapshots.causes snapshots.flow
  snapshots.id snapshots.projected_bill snapshots.tiers snapshots.time snapshots.total snapshots.unit
response import_history: added channels channels.consumption_delivered channels.consumption_delivered.added
  channels.consumption_delivered.estimated channels.consumption_delivered.first channels.consumption_delivered.gaps
  channels.consumption_delivered.intervals channels.consumption_delivered.last channels.consumption_delivered.statistic_id
  channels.consumption_received channels.consumption_received.added channels.consumption_received.estimated
  channels.consumption_received.first channels.consumption_received.gaps channels.consumption_received.intervals
  channels.consumption_received.last channels.consumption_received.statistic_id estimated first gaps intervals
  last statistic_id
response list_mirrors: capacity mirrors mirrors.device_id mirrors.endpoint mirrors.ieee mirrors.last_report
  mirrors.mirror_endpoint mirrors.pending mirrors.pending.action mirrors.pending.data mirrors.pending.expires_at
  mirrors.pending.request_id mirrors.scheme
response local_change_supply: status
response read_attributes: attributes attributes.divisor attributes.divisor.id attributes.divisor.raw attributes.divisor.unit
  attributes.divisor.value unsupported
response request_fast_poll: ends_at granted_by_meter period
response request_mirror_update: pending pending.action pending.data pending.expires_at pending.request_id
response schedule_snapshot: schedule_id
response send_tunnel_data: queued request_id
response set_alarm_mask: enabled
response start_sampling: sample_id
response take_snapshot: queued request_id snapshots snapshots.bill_to_date snapshots.blocks snapshots.causes
  snapshots.flow snapshots.id snapshots.projected_bill snapshots.tiers snapshots.time snapshots.total
  snapshots.unit
routes: GET:/api/se_metering/exports/{name} OPTIONS:/api/se_metering/exports/{name}
scripts: bench demo fuzz lint lock test
trigger se_metering.alarm: alarm
trigger se_metering.demand_near_limit: limit percent
trigger se_metering.supply_changed: status
trigger se_metering.tier_changed: tier
unique ids binary_sensor: 0x0200-check_meter 0x0200-leak_detect 0x0200-low_battery 0x0200-low_pressure
  0x0200-power_failure 0x0200-power_quality 0x0200-reverse_flow 0x0200-service_disconnect 0x0200-tamper_detect
  0x0204-active_power_received 0x0204-battery_failure 0x0204-bidirectional_operation 0x0204-clock_invalid
  0x0204-current_with_no_voltage 0x0204-incorrect_polarity 0x0204-limit_threshold_exceeded 0x0204-measurement_software_changed
  0x0204-measurement_system_error 0x0204-meter_cover_removed 0x0204-moisture_detected 0x0204-nv_memory_error
  0x0204-over_voltage 0x0204-program_memory_error 0x0204-ram_error 0x0204-strong_magnetic_field 0x0204-supply_connect_failure
  0x0204-supply_disconnect_failure 0x0204-temperature_exceeded 0x0204-terminal_cover_removed 0x0204-under_voltage
  0x0204-watchdog_error 0x0705-0x0003-credit_exhausted 0x0705-0x0003-emergency_credit_in_use 0x0705-0x0003-low_credit
unique ids button: fast_poll reconnect_supply
unique ids event: events
unique ids sensor: 0x0000 0x0001 0x0002 0x0003 0x0004 0x0005 0x0006 0x0007 0x0008 0x0009 0x000a 0x000b
  0x000c 0x000d 0x000e 0x000f 0x0011 0x0012 0x0013 0x0014 0x0015 0x0016 0x0017 0x0018 0x0019 0x001a 0x001b
  0x001c 0x001d 0x001e 0x001f 0x0020 0x0021 0x0022 0x0023 0x0100 0x0101 0x0102 0x0103 0x0104 0x0105 0x0106
  0x0107 0x0108 0x0109 0x010a 0x010b 0x010c 0x010d 0x010e 0x010f 0x0110 0x0111 0x0112 0x0113 0x0114 0x0115
  0x0116 0x0117 0x0118 0x0119 0x011a 0x011b 0x011c 0x011d 0x011e 0x011f 0x0120 0x0121 0x0122 0x0123 0x0124
  0x0125 0x0126 0x0127 0x0128 0x0129 0x012a 0x012b 0x012c 0x012d 0x012e 0x012f 0x0130 0x0131 0x0132 0x0133
  0x0134 0x0135 0x0136 0x0137 0x0138 0x0139 0x013a 0x013b 0x013c 0x013d 0x013e 0x013f 0x0140 0x0141 0x0142
  0x0143 0x0144 0x0145 0x0146 0x0147 0x0148 0x0149 0x014a 0x014b 0x014c 0x014d 0x014e 0x014f 0x0150 0x0151
  0x0152 0x0153 0x0154 0x0155 0x0156 0x0157 0x0158 0x0159 0x015a 0x015b 0x015c 0x015d 0x015e 0x015f 0x01fc
  0x01fe 0x0200 0x0201 0x0202 0x0203 0x0204 0x0205 0x0206 0x0207 0x0208 0x0209 0x0300 0x0301 0x0302 0x0303
  0x0304 0x0305 0x0306 0x0307 0x0308 0x0309 0x030a 0x030b 0x030c 0x030d 0x030e 0x030f 0x0310 0x0311 0x0312
  0x0313 0x0314 0x0400 0x0401 0x0402 0x0403 0x0404 0x0405 0x0406 0x0407 0x0408 0x0409 0x040a 0x040b 0x040c
  0x040d 0x040e 0x040f 0x0410 0x0411 0x0412 0x0413 0x0414 0x0415 0x0416 0x0420 0x0421 0x0422 0x0423 0x0424
  0x0425 0x0426 0x0427 0x0428 0x0429 0x042a 0x042b 0x042c 0x042d 0x0430 0x0431 0x0432 0x0433 0x0434 0x0435
  0x0436 0x0437 0x0438 0x0439 0x043a 0x043b 0x0440 0x0441 0x0442 0x0443 0x0444 0x0445 0x0446 0x0447 0x0448
  0x0449 0x044a 0x044b 0x044c 0x044d 0x044e 0x044f 0x0450 0x0451 0x0452 0x0453 0x0454 0x0455 0x0456 0x0457
  0x0458 0x0459 0x045a 0x045b 0x045c 0x045d 0x045e 0x045f 0x0460 0x0461 0x0462 0x0463 0x0464 0x0500 0x0600
  0x0601 0x0602 0x0603 0x0604 0x0605 0x0606 0x0607 0x0608 0x0609 0x0700 0x0701 0x0702 0x0703 0x0704 0x0705
  0x0705-0x0001 0x0705-0x0002 0x0705-0x0005 0x0705-0x0031 0x0705-0x0211 0x0706 0x0707 0x0708 0x0709 0x070a
  0x070b 0x070c 0x070d 0x070e 0x070f 0x0710 0x0711 0x0712 0x0713 0x0714 0x0715 0x0716 0x0717 0x0718 0x0719
  0x071a 0x071b 0x071c 0x071d 0x071e 0x071f 0x0720 0x0721 0x0722 0x0723 0x0724 0x0725 0x0726 0x0727 0x0728
  0x0729 0x072a 0x072b 0x072c 0x072d 0x072e 0x072f 0x0730 0x0731 0x0732 0x0733 0x0734 0x0735 0x0736 0x0737
  0x0738 0x0739 0x073a 0x073b 0x073c 0x073d 0x073e 0x073f 0x0740 0x0741 0x0742 0x0743 0x0744 0x0745 0x0746
  0x0747 0x0748 0x0749 0x074a 0x074b 0x074c 0x074d 0x074e 0x074f 0x0750 0x0751 0x0752 0x0753 0x0754 0x0755
  0x0756 0x0757 0x0758 0x0759 0x075a 0x075b 0x075c 0x075d 0x075e 0x075f 0x0760 0x0761 0x0762 0x0763 0x0764
  0x0765 0x0766 0x0767 0x0768 0x0769 0x076a 0x076b 0x076c 0x076d 0x076e 0x076f 0x0770 0x0771 0x0772 0x0773
  0x0774 0x0775 0x0776 0x0777 0x0778 0x0779 0x077a 0x077b 0x077c 0x077d 0x077e 0x077f 0x0780 0x0781 0x0782
  0x0783 0x0784 0x0785 0x0786 0x0787 0x0788 0x0789 0x078a 0x078b 0x078c 0x078d 0x078e 0x078f 0x0790 0x0791
  0x0792 0x0793 0x0794 0x0795 0x0796 0x0797 0x0798 0x0799 0x079a 0x079b 0x079c 0x079d 0x079e 0x079f 0x07a0
  0x07a1 0x07a2 0x07a3 0x07a4 0x07a5 0x07a6 0x07a7 0x07a8 0x07a9 0x07aa 0x07ab 0x07ac 0x07ad 0x07ae 0x07af
  0x07b0 0x07b1 0x07b2 0x07b3 0x07b4 0x07b5 0x07b6 0x07b7 0x07b8 0x07b9 0x07ba 0x07bb 0x07bc 0x07bd 0x07be
  0x07bf 0x07c0 0x07c1 0x07c2 0x07c3 0x07c4 0x07c5 0x07c6 0x07c7 0x07c8 0x07c9 0x07ca 0x07cb 0x07cc 0x07cd
  0x07ce 0x07cf 0x07d0 0x07d1 0x07d2 0x07d3 0x07d4 0x07d5 0x07d6 0x07d7 0x07d8 0x07d9 0x07da 0x07db 0x07dc
  0x07dd 0x07de 0x07df 0x07e0 0x07e1 0x07e2 0x07e3 0x07e4 0x07e5 0x07e6 0x07e7 0x07e8 0x07e9 0x07ea 0x07eb
  0x07ec 0x07ed 0x07ee 0x07ef 0x07f0 0x07f1 0x07f2 0x07f3 0x07f4 0x07f5 0x07f6 0x07f7 0x07f8 0x07f9 0x07fa
  0x07fb 0x07fc 0x07fd 0x07fe 0x07ff 0x0800 0x0801 0x0802 0x0803 0x0804 0x0805 0x0806 0x0807 0x0900 0x0901
  0x0902 0x0903 0x0904 0x0905 0x0906 0x0907 0x0908 0x0909 0x090a 0x090b 0x090c 0x090d 0x090e 0x090f 0x0910
  0x0911 0x0912 0x0913 0x0914 0x0915 0x0916 0x0917 0x0918 0x0919 0x091a 0x091b 0x091c 0x091d 0x091e 0x091f
  0x0920 0x0921 0x0922 0x0923 0x0924 0x0925 0x0926 0x0927 0x0928 0x0929 0x092a 0x092b 0x092c 0x092d 0x092e
  0x092f 0x0930 0x0931 0x0932 0x0933 0x0934 0x0935 0x0936 0x0937 0x0938 0x0939 0x093a 0x093b 0x093c 0x093d
  0x093e 0x093f 0x0940 0x0941 0x0942 0x0943 0x0944 0x0945 0x0946 0x0947 0x0948 0x0949 0x094a 0x094b 0x094c
  0x094d 0x094e 0x094f 0x0950 0x0951 0x0952 0x0953 0x0954 0x0955 0x0956 0x0957 0x0958 0x0959 0x095a 0x095b
  0x095c 0x095d 0x095e 0x095f 0x0960 0x0961 0x0962 0x0963 0x0964 0x0965 0x0966 0x0967 0x0968 0x0969 0x096a
  0x096b 0x096c 0x096d 0x096e 0x096f 0x0970 0x0971 0x0972 0x0973 0x0974 0x0975 0x0976 0x0977 0x0978 0x0979
  0x097a 0x097b 0x097c 0x097d 0x097e 0x097f 0x0980 0x0981 0x0982 0x0983 0x0984 0x0985 0x0986 0x0987 0x0988
  0x0989 0x098a 0x098b 0x098c 0x098d 0x098e 0x098f 0x0990 0x0991 0x0992 0x0993 0x0994 0x0995 0x0996 0x0997
  0x0998 0x0999 0x099a 0x099b 0x099c 0x099d 0x099e 0x099f 0x09a0 0x09a1 0x09a2 0x09a3 0x09a4 0x09a5 0x09a6
  0x09a7 0x09a8 0x09a9 0x09aa 0x09ab 0x09ac 0x09ad 0x09ae 0x09af 0x09b0 0x09b1 0x09b2 0x09b3 0x09b4 0x09b5
  0x09b6 0x09b7 0x09b8 0x09b9 0x09ba 0x09bb 0x09bc 0x09bd 0x09be 0x09bf 0x09c0 0x09c1 0x09c2 0x09c3 0x09c4
  0x09c5 0x09c6 0x09c7 0x09c8 0x09c9 0x09ca 0x09cb 0x09cc 0x09cd 0x09ce 0x09cf 0x09d0 0x09d1 0x09d2 0x09d3
  0x09d4 0x09d5 0x09d6 0x09d7 0x09d8 0x09d9 0x09da 0x09db 0x09dc 0x09dd 0x09de 0x09df 0x09e0 0x09e1 0x09e2
  0x09e3 0x09e4 0x09e5 0x09e6 0x09e7 0x09e8 0x09e9 0x09ea 0x09eb 0x09ec 0x09ed 0x09ee 0x09ef 0x09f0 0x09f1
  0x09f2 0x09f3 0x09f4 0x09f5 0x09f6 0x09f7 0x09f8 0x09f9 0x09fa 0x09fb 0x09fc 0x09fd 0x09fe 0x09ff 0x0a00
  0x0a01 0x0a02 0x0a03 0x0a04 0x0a10 0x0a11 0x0a12 0x0a13 0x0a14 0x0b00 0x0b01 0x0b10 0x0b11 0x0b12 0x0b13
  0x0b14 0x0b15 0x0c00 0x0c01 0x0c02 0x0c03 0x0c04 0x0c05 0x0c06 0x0c07 0x0c08 0x0c09 0x0c0a 0x0c0b 0x0c0c
  0x0c0d 0x0c0e 0x0c0f 0x0c10 0x0c20 0x0c21 0x0c22 0x0c23 0x0c24 0x0c25 0x0c26 0x0c27 0x0c28 0x0c29 0x0c2a
  0x0c2b 0x0c2c 0x0c2d 0x0c30 0x0c31 0x0c32 0x0c33 0x0c34 0x0c35 0x0c36 0x0c37 0x0c38 0x0c39 0x0c3a 0x0c3b
  0x0c40 0x0c41 0x0c42 0x0c43 0x0c44 0x0c45 0x0c46 0x0c47 0x0c48 0x0c49 0x0c4a 0x0c4b 0x0c4c 0x0c4d 0x0c4e
  0x0c4f 0x0c50 0x0c51 0x0c52 0x0c53 0x0c54 0x0c55 0x0c56 0x0c57 0x0c58 0x0c59 0x0c5a 0x0c5b 0x0c5c 0x0c5d
  0x0c5e 0x0c5f 0x0c60 0x0c61 0x0c62 0x0c63 0x0d01 0x0d02 0x0d03 0x0d04 0x0d05 0x0d06 0x0d07 0x0d08 clock_drift
  export_price history_import last_report message next_price pending price
websocket se_metering/subscribe_meter: chart demand_entity device_id endpoint id type
