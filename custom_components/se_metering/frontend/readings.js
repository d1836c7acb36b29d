// The parts of the card that show entities. `open` shows an entity's details.
import {
  decimalSeparator,
  formatAmount,
  formatMoment,
  formatMoney,
  formatPercent,
  numberOf,
} from "./format.js";
import { html } from "./lit.js";
import { translate } from "./strings.js";

const NEAR_LIMIT = 0.8;
const CUT = ["off", "off_armed"];

/** Show a total with the digits of the meter's own display. */
export function register(hass, stateObj, { label, unit, open, kind = "" }) {
  const formatted = numberOf(stateObj) === undefined ? "" : stateObj.attributes.formatted;
  const [, whole, decimals = ""] = /^(-?\d+)(?:\.(\d+))?$/.exec(formatted ?? "") ?? [];
  const separator = decimals && decimalSeparator(hass.locale);
  const digits = (text, style) => [...text].map((d) => html`<span class=${style}>${d}</span>`);
  const spoken = whole
    ? `${whole.replace(/^0+(?=\d)/, "")}${separator}${decimals} ${unit ?? ""}`
    : hass.formatEntityState(stateObj);
  return html`
    <button
      class="register ${kind}"
      aria-label="${label}: ${spoken}"
      @click=${() => open(stateObj)}
    >
      <span class="label">${label}</span>
      ${whole
        ? html`<span class="dial" dir="ltr">
            ${digits(whole, "digit")}<span class="separator">${separator}</span>
            ${digits(decimals, "digit decimal")}<span class="unit">${unit}</span>
          </span>`
        : html`<span class="value">${spoken}</span>`}
    </button>
  `;
}

/** Show power or flow; a negative one is export. `limit` is in the same unit. */
export function demand(hass, stateObj, { limit, exports, open }) {
  const value = numberOf(stateObj);
  const { device_class: deviceClass, unit_of_measurement: unit } = stateObj.attributes;
  const exporting = value < 0;
  let label = deviceClass === "volume_flow_rate" ? "flow" : "power";
  if (exporting || (exports && value > 0)) {
    label = exporting ? "exporting" : "importing";
  }
  const text = hass.formatEntityState(stateObj, exporting ? String(-value) : undefined);
  return html`
    <div class="demand">
      <button @click=${() => open(stateObj)}>
        <span class="label">${translate(label)}</span>
        <span class="big">${text}</span>
      </button>
      ${limit > 0 && value !== undefined ? gauge(hass, value, limit, unit, exports) : ""}
    </div>
  `;
}

function gauge(hass, value, limit, unit, exports) {
  const share = Math.abs(value) / limit;
  // The limit is on what is drawn, so export is shown on its scale but never warns.
  const drawn = Math.max(value, 0) / limit;
  const level = drawn >= 1 ? "over" : drawn >= NEAR_LIMIT ? "near" : "";
  const text = translate(value < 0 ? "limit" : "of_limit", {
    share: formatPercent(hass.locale, share),
    limit: formatAmount(hass.locale, limit, unit),
  });
  const track = (shown, kind = "") => html`
    <div class="track ${kind}">
      <div class="fill" style="width: ${shown ? Math.min(share, 1) * 100 : 0}%"></div>
    </div>
  `;
  return html`
    <span class="label limit" aria-hidden="true">${text}</span>
    <div
      class="gauge ${level}"
      role="meter"
      aria-label=${translate("limit", { limit: formatAmount(hass.locale, limit, unit) })}
      aria-valuemin="0"
      aria-valuemax="100"
      aria-valuenow=${Math.round(Math.min(drawn, 1) * 100)}
      aria-valuetext=${text}
    >
      ${exports || value < 0 ? track(value < 0, "export") : ""} ${track(value >= 0)}
    </div>
  `;
}

/** Show the tier, the price and the supply. A tariff's price, `billed`, wins over the meter's. */
export function facts(hass, { tier, price, next_price: next, supply, total }, open, named = [], billed) {
  const fact = (role, stateObj, { text, note, kind = "" } = {}) => html`
    <button class="fact ${kind}" @click=${() => open(stateObj)}>
      <span class="label">${translate(role)}</span>
      <span class="value">${text || hass.formatEntityState(stateObj)}</span>
      ${note ? html`<span class="label">${note}</span>` : ""}
    </button>
  `;
  // The user's name for the tier wins over the supplier's, which comes with the price.
  const number = Number(tier?.state.replace("tier_", "") ?? price?.attributes.tier);
  const label = named.find((each) => each.number === number)?.name ?? price?.attributes.tier_label;
  const shown = [
    (tier || label) && fact("tier", tier ?? price, { text: label }),
    billed
      ? "amount" in billed && fact("price", price ?? total, billedPrice(hass, billed))
      : price && fact("price", price, { text: priceOf(hass, price), note: nextPrice(hass, next) }),
    supply && fact("supply", supply, { kind: CUT.includes(supply.state) ? "cut" : "" }),
  ].filter(Boolean);
  return shown.length ? html`<div class="facts">${shown}</div>` : "";
}

function billedPrice(hass, { amount, unit, next }) {
  const money = (value) => formatMoney(hass.locale, value, hass.config.currency);
  return {
    text: money(amount) + (unit ? `/${unit}` : ""),
    note: next && translate("next_price", { price: money(next.amount), time: formatMoment(hass, new Date(next.at)) }),
  };
}

function priceOf(hass, stateObj, withUnit = true) {
  const value = numberOf(stateObj);
  const [currency, unit] = stateObj?.attributes.unit_of_measurement?.split("/") ?? [];
  if (value === undefined || !/^[A-Z]{3}$/.test(currency)) {
    return undefined;
  }
  return formatMoney(hass.locale, value, currency) + (withUnit && unit ? `/${unit}` : "");
}

function nextPrice(hass, stateObj) {
  const price = priceOf(hass, stateObj, false);
  const start = new Date(stateObj?.attributes.starts_at);
  return price && !Number.isNaN(start.getTime())
    ? translate("next_price", { price, time: formatMoment(hass, start) })
    : undefined;
}
