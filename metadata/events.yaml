# For docs/reference.md: each event type's attributes, and when it fires.
events:
  about: >-
    Each meter has a **Meter events** entity, which Home Assistant's own **Event received** trigger can use too.
    On a plug it is disabled until you enable it.
  supply_changed: ["`status`, `previous`", The supply status differs from the last one read.]
  supply_change_missed:
    - "`status`, `at`, `reason`, `supply`"
    - "A [scheduled or queued change](actions.md#a-change-for-later) did not happen, or may not have."
  tier_changed: ["`tier`, `previous`; for a text also `label`, `previous_label`", The import tier differs from the last one.]
  alarm:
    - "`alarm`, `code`"
    - The flow, the Alarms cluster or a status bit raises one that is not masked. The same alarm fires once a minute at most.
  alarm_cleared: ["`alarm`", "The flow stops, its bit clears, or the meter sends its counterpart."]
  meter_silent: ["`last_heard`", "[The meter is overdue](automations.md#when-a-meter-is-silent)."]
  meter_back: ["", A silent meter is heard again.]
  snapshot: ["As in [`get_snapshots`](actions.md#a-meters-own-commands)", "After `take_snapshot`, or when the meter sends one unasked."]
  fast_poll_started: ["`period`, `ends_at`, `granted_by_meter`", A fast poll begins.]
  fast_poll_ended: ["", It is over.]
  counter_discontinuity: ["`attribute`, `kind`, `unit`, `reading`, `total`, `offset`", "A total was reset, wrapped or replaced."]
  message: ["See [Smart Energy](smart-energy.md)", The meter has a new message.]
  tunnel_data: ["See [Mirrors](mirrors.md)", The meter has sent bytes through a tunnel.]
  action_result:
    - "`request_id`, `action`, `outcome`, and `response` or `error` and `message`"
    - A [mirrored meter](mirrors.md#actions-are-queued) has dealt with a queued action.
  others: >-
    A [controlled load](limit.md#turn-appliances-down-for-me) fires `se_metering_load_changed` on the event bus, with `entity_id`, `level` and `reason`.
