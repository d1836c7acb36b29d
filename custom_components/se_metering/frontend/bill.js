// The billing period beside the last one, and the registers that the user has named.
import { addDays, formatDays } from "./calendar.js";
import { numberOf } from "./format.js";
import { css, html } from "./lit.js";
import { translator } from "./strings.js";

// German, French and Dutch are model-translated.
const translate = translator({
  en: {
    this_period: "This period",
    last_period: "Last period",
    projected: "Projected {amount}",
    unpriced: "Some use had no price",
    meters_own: "The meter’s own bill",
  },
  de: {
    this_period: "Dieser Zeitraum",
    last_period: "Letzter Zeitraum",
    projected: "Voraussichtlich {amount}",
    unpriced: "Ein Teil hatte keinen Preis",
    meters_own: "Rechnung laut Zähler",
  },
  fr: {
    this_period: "Cette période",
    last_period: "Période précédente",
    projected: "Prévision {amount}",
    unpriced: "Une partie est sans prix",
    meters_own: "Facture selon le compteur",
  },
  nl: {
    this_period: "Deze periode",
    last_period: "Vorige periode",
    projected: "Verwacht {amount}",
    unpriced: "Een deel had geen prijs",
    meters_own: "Rekening volgens de meter",
  },
});

function render({ hass, meter, open }) {
  const state = (role) => hass.states[meter.bills?.[role]];
  const fact = (stateObj, label, value, ...notes) => html`
    <button class="fact" @click=${() => open(stateObj)}>
      <span class="label">${label}</span>
      <span class="value">${value}</span>
      ${notes.filter(Boolean).map((note) => html`<span class="label">${note}</span>`)}
    </button>
  `;
  const money = (stateObj, value = numberOf(stateObj)) =>
    hass.formatEntityState(stateObj, String(value));
  const projected = (stateObj) =>
    numberOf(stateObj) !== undefined && translate("projected", { amount: money(stateObj) });
  const row = (facts) => (facts.length ? html`<div class="facts bill">${facts}</div>` : "");

  const tiers = (meter.tiers ?? [])
    .map(({ name, entity_id: id }) => [name, hass.states[id]])
    .filter(([, stateObj]) => stateObj)
    .map(([name, stateObj]) => fact(stateObj, name, hass.formatEntityState(stateObj)));
  const bills = [];
  const bill = state("bill");
  if (numberOf(bill) !== undefined) {
    const { counted_from: from, period_start: start, period_end: end } = bill.attributes;
    const { last_bill: last, last_counted_from: lastFrom } = bill.attributes;
    const days = formatDays(hass.locale, from, addDays(end, -1));
    const notes = [projected(state("projected")), bill.attributes.unpriced > 0 && translate("unpriced")];
    bills.push(fact(bill, translate("this_period"), money(bill), days, ...notes));
    if (lastFrom) {
      const lastDays = formatDays(hass.locale, lastFrom, addDays(start, -1));
      bills.push(fact(bill, translate("last_period"), money(bill, last), lastDays));
    }
  }
  const own = state("meters_own");
  if (numberOf(own) !== undefined) {
    const note = projected(state("meters_projected"));
    bills.push(fact(own, translate("meters_own"), money(own), note));
  }
  return [row(tiers), row(bills)];
}

export const bill = {
  render,
  entities: ({ meter: { bills = {}, tiers = [] } }) => [
    ...Object.values(bills),
    ...tiers.map((tier) => tier.entity_id),
  ],
  styles: css`
    .bill .fact {
      align-items: stretch;
      flex: 1 1 40%;
      flex-flow: column;
      justify-content: start;
    }
    .bill .label {
      overflow-wrap: anywhere;
    }
  `,
};
