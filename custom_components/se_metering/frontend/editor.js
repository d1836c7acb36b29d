// The card's options, edited with Home Assistant's own form.
import { translate } from "./strings.js";

const DOMAIN = "se_metering";
const HELPED = ["endpoint", "demand_entity", "demand_limit"];

const SCHEMA = [
  {
    name: "device_id",
    required: true,
    selector: { device: { entity: { integration: DOMAIN } } },
  },
  { name: "name", selector: { text: {} } },
  {
    name: "demand_entity",
    selector: {
      entity: { filter: { domain: "sensor", device_class: ["power", "volume_flow_rate"] } },
    },
  },
  { name: "demand_limit", selector: { number: { min: 0, step: "any", mode: "box" } } },
  { name: "endpoint", selector: { number: { min: 1, max: 254, mode: "box" } } },
  { name: "hide_chart", selector: { boolean: {} } },
];

// The editor checks only the types: at an error it would give way to YAML.
const isText = (value) => typeof value === "string";
const TYPES = {
  device_id: isText,
  name: isText,
  demand_entity: isText,
  demand_limit: Number.isFinite,
  endpoint: Number.isFinite,
  hide_chart: (value) => typeof value === "boolean",
};
const VALUES = {
  demand_entity: (value) => value.includes("."),
  demand_limit: (value) => value >= 0,
  endpoint: (value) => Number.isInteger(value) && value >= 1 && value <= 254,
};

export function assertConfig(config) {
  check(config, TYPES);
  check(config, VALUES);
}

function check(config, checks) {
  for (const [option, isValid] of Object.entries(checks)) {
    if (config[option] != null && !isValid(config[option])) {
      throw new Error(translate("bad_option", { option }));
    }
  }
}

export const configForm = {
  schema: SCHEMA,
  assertConfig: (config) => check(config, TYPES),
  computeLabel: ({ name }) => translate(`option_${name}`),
  computeHelper: ({ name }) => (HELPED.includes(name) ? translate(`help_${name}`) : undefined),
};

/** Start a new card on the meter that shows the most, which is rarely a plug. */
export function stubConfig(hass) {
  const counts = new Map();
  for (const { platform, device_id: id } of Object.values(hass.entities)) {
    if (platform === DOMAIN && id) {
      counts.set(id, (counts.get(id) ?? 0) + 1);
    }
  }
  const [richest] = [...counts].sort((a, b) => b[1] - a[1]);
  return { device_id: richest?.[0] ?? "" };
}

/** Offer the card when the user picks one of a meter's entities. */
export function suggest(hass, entityId, type) {
  const { platform, device_id } = hass.entities[entityId] ?? {};
  return platform === DOMAIN && device_id ? { config: { type, device_id } } : null;
}
