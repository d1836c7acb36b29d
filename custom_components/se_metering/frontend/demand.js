// The demand window, and a supply change that is still to come.
import { formatMoment, numberOf } from "./format.js";
import { html } from "./lit.js";
import { translator } from "./strings.js";

// German, French and Dutch are model-translated.
const translate = translator({
  en: {
    demand_average: "Average",
    demand_headroom: "Headroom",
    demand_peak: "Peak",
    until: "until {time}",
    off: "The supply will be cut: {time}",
    on: "The supply will be restored: {time}",
  },
  de: {
    demand_average: "Mittelwert",
    demand_headroom: "Reserve",
    demand_peak: "Spitze",
    until: "bis {time}",
    off: "Die Versorgung wird getrennt: {time}",
    on: "Die Versorgung wird wiederhergestellt: {time}",
  },
  fr: {
    demand_average: "Moyenne",
    demand_headroom: "Marge",
    demand_peak: "Pointe",
    until: "jusqu’à {time}",
    off: "L’alimentation sera coupée : {time}",
    on: "L’alimentation sera rétablie : {time}",
  },
  nl: {
    demand_average: "Gemiddelde",
    demand_headroom: "Marge",
    demand_peak: "Piek",
    until: "tot {time}",
    off: "De levering wordt afgesloten: {time}",
    on: "De levering wordt hersteld: {time}",
  },
});

const ROLES = ["demand_average", "demand_headroom", "demand_peak"];

function note(hass, { attributes: { window_end: end, time } }) {
  if (end) {
    return translate("until", { time: formatMoment(hass, new Date(end)) });
  }
  const timeZone = hass.locale.time_zone === "server" ? hass.config.time_zone : undefined;
  const day = { day: "numeric", month: "short", timeZone };
  return time && new Date(time).toLocaleDateString(hass.locale.language, day);
}

function fact({ hass, open, state }, role, sensor) {
  const isOver = role === "demand_headroom" && numberOf(sensor) < 0;
  const isRough = role !== "demand_peak" && state("demand_average")?.attributes.partial;
  return html`
    <button class="fact ${isOver ? "cut" : ""}" @click=${() => open(sensor)}>
      <span class="label">${translate(role)}</span>
      <span class="value">${isRough ? "≈ " : ""}${hass.formatEntityState(sensor)}</span>
      <span class="label">${note(hass, sensor)}</span>
    </button>
  `;
}

function pendingChange({ hass, state }) {
  const sensor = state("pending_supply_change");
  if (!sensor?.attributes.status) {
    return "";
  }
  const isCut = sensor.attributes.status !== "on";
  const time = formatMoment(hass, new Date(sensor.state));
  return html`
    <ha-alert alert-type=${isCut ? "warning" : "info"}>
      ${translate(isCut ? "off" : "on", { time })}
    </ha-alert>
  `;
}

export const demandWindow = {
  render(context) {
    const facts = ROLES.filter((role) => numberOf(context.state(role)) !== undefined).map(
      (role) => fact(context, role, context.state(role)),
    );
    return [facts.length ? html`<div class="facts">${facts}</div>` : "", pendingChange(context)];
  },
};
