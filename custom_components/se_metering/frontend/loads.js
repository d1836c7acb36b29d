// The loads that stay under this meter's limit: what is held back, and why.
import { formatMoment, formatPercent, numberOf } from "./format.js";
import { css, html } from "./lit.js";
import { translator } from "./strings.js";

// German, French and Dutch are model-translated.
const translate = translator({
  en: { loads: "Loads", until: "{reason} until {time}" },
  de: { loads: "Lasten", until: "{reason} bis {time}" },
  fr: { loads: "Charges", until: "{reason} jusqu’à {time}" },
  nl: { loads: "Verbruikers", until: "{reason} tot {time}" },
});

// The card asks at every change of any state, so the registry is searched only once.
const sensorsByRegistry = new WeakMap();

function levelSensors({ entities }) {
  if (!sensorsByRegistry.has(entities)) {
    const ids = Object.values(entities)
      .filter((each) => each.platform === "se_metering" && each.translation_key === "load_level")
      .map((each) => each.entity_id);
    sensorsByRegistry.set(entities, ids.sort());
  }
  return sensorsByRegistry.get(entities);
}

function row({ hass, open }, sensor) {
  const { reason, until, held_back: isHeldBack, load } = sensor.attributes;
  const controlled = hass.states[load];
  const why = hass.formatEntityAttributeValue(sensor, "reason");
  const time = until && reason !== "maximum" && formatMoment(hass, new Date(until));
  // A load that nothing holds back may still be off, so its own state is shown.
  const shown = controlled
    ? hass.formatEntityState(controlled)
    : formatPercent(hass.locale, numberOf(sensor) / 100);
  return html`
    <button class="load" ?data-held=${isHeldBack} @click=${() => open(sensor)}>
      <ha-icon .icon=${isHeldBack ? "mdi:arrow-collapse-down" : "mdi:check"}></ha-icon>
      <span class="load-name">${(controlled ?? sensor).attributes.friendly_name ?? load}</span>
      <span class="value">${shown}</span>
      <span class="label">${time ? translate("until", { reason: why, time }) : why}</span>
    </button>
  `;
}

function sensorsOf({ hass, config }) {
  return levelSensors(hass)
    .map((id) => hass.states[id])
    .filter((sensor) => sensor?.attributes.meter === config.device_id);
}

export const loads = {
  entities: (context) => [
    ...levelSensors(context.hass),
    ...sensorsOf(context).map((sensor) => sensor.attributes.load),
  ],

  render(context) {
    const sensors = sensorsOf(context);
    if (!sensors.length) {
      return "";
    }
    return html`
      <div class="loads" role="group" aria-label=${translate("loads")}>
        <p class="label">${translate("loads")}</p>
        ${sensors.map((sensor) => row(context, sensor))}
      </div>
    `;
  },

  styles: css`
    .loads {
      display: grid;
      gap: var(--ha-space-2);
    }
    button.load {
      align-items: center;
      column-gap: var(--ha-space-3);
      display: grid;
      grid-template-columns: auto 1fr auto;
    }
    .load ha-icon {
      color: var(--secondary-text-color);
      grid-row: span 2;
    }
    .load[data-held] ha-icon {
      color: var(--warning-color);
    }
    .load-name {
      overflow-wrap: anywhere;
    }
    .load .label {
      grid-column: span 2;
    }
  `,
};
