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
    queued_off: "The supply will be cut if the meter wakes in time",
    queued_on: "The supply will be restored if the meter wakes in time",
  },
  de: {
    demand_average: "Mittelwert",
    demand_headroom: "Reserve",
    demand_peak: "Spitze",
    until: "bis {time}",
    off: "Die Versorgung wird getrennt: {time}",
    on: "Die Versorgung wird wiederhergestellt: {time}",
    queued_off: "Die Versorgung wird getrennt, wenn der Zähler rechtzeitig aufwacht",
    queued_on: "Die Versorgung wird wiederhergestellt, wenn der Zähler rechtzeitig aufwacht",
  },
  fr: {
    demand_average: "Moyenne",
    demand_headroom: "Marge",
    demand_peak: "Pointe",
    until: "jusqu’à {time}",
    off: "L’alimentation sera coupée : {time}",
    on: "L’alimentation sera rétablie : {time}",
    queued_off: "L’alimentation sera coupée si le compteur se réveille à temps",
    queued_on: "L’alimentation sera rétablie si le compteur se réveille à temps",
  },
  nl: {
    demand_average: "Gemiddelde",
    demand_headroom: "Marge",
    demand_peak: "Piek",
    until: "tot {time}",
    off: "De levering wordt afgesloten: {time}",
    on: "De levering wordt hersteld: {time}",
    queued_off: "De levering wordt afgesloten als de meter op tijd wakker wordt",
    queued_on: "De levering wordt hersteld als de meter op tijd wakker wordt",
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
  const key = isCut ? "off" : "on";
  const at = new Date(sensor.state);
  const time = Number.isNaN(at.getTime()) ? "" : formatMoment(hass, at);
  const text = sensor.attributes.queued
    ? translate(`queued_${key}`) + (time && ` (${time})`)
    : translate(key, { time });
  return html`<ha-alert alert-type=${isCut ? "warning" : "info"}>${text}</ha-alert>`;
}

export const demandWindow = {
  render(context) {
    const facts = ROLES.filter((role) => numberOf(context.state(role)) !== undefined).map(
      (role) => fact(context, role, context.state(role)),
    );
    return [facts.length ? html`<div class="facts">${facts}</div>` : "", pendingChange(context)];
  },
};
