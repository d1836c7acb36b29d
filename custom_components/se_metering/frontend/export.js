// Lets an administrator save a period of the meter's history as a file.
import { callAction } from "./actions.js";
import { addDays, dayOf, formatDays } from "./calendar.js";
import { formatAmount } from "./format.js";
import { css, html, LitElement } from "./lit.js";
import { translator } from "./strings.js";
import { fieldStyles } from "./styles.js";

// German, French and Dutch are model-translated.
const translate = translator({
  en: {
    export: "Export history",
    from: "First day",
    to: "Last day",
    format: "Format",
    csv: "Spreadsheet (CSV)",
    xml: "Green Button (XML)",
    download: "Download",
    saved: "Saved {days}: {amount}.",
    exported: "{amount} exported",
    gaps: "Gaps with no readings: {count}.",
    backwards: "The last day lies before the first.",
  },
  de: {
    export: "Verlauf exportieren",
    from: "Erster Tag",
    to: "Letzter Tag",
    format: "Format",
    csv: "Tabelle (CSV)",
    xml: "Green Button (XML)",
    download: "Herunterladen",
    saved: "Gespeichert {days}: {amount}.",
    exported: "{amount} eingespeist",
    gaps: "Lücken ohne Messwerte: {count}.",
    backwards: "Der letzte Tag liegt vor dem ersten.",
  },
  fr: {
    export: "Exporter l’historique",
    from: "Premier jour",
    to: "Dernier jour",
    format: "Format",
    csv: "Tableur (CSV)",
    xml: "Green Button (XML)",
    download: "Télécharger",
    saved: "Enregistré {days} : {amount}.",
    exported: "{amount} injectés",
    gaps: "Lacunes sans relevés : {count}.",
    backwards: "Le dernier jour précède le premier.",
  },
  nl: {
    export: "Geschiedenis exporteren",
    from: "Eerste dag",
    to: "Laatste dag",
    format: "Formaat",
    csv: "Spreadsheet (CSV)",
    xml: "Green Button (XML)",
    download: "Downloaden",
    saved: "Opgeslagen {days}: {amount}.",
    exported: "{amount} teruggeleverd",
    gaps: "Gaten zonder metingen: {count}.",
    backwards: "De laatste dag ligt voor de eerste.",
  },
});

const DEFAULT_DAYS = 30;

// Outside the document, or the frontend would take the click for a page of its own.
function save(url) {
  Object.assign(document.createElement("a"), { href: url, download: "" }).click();
}

class MeterExport extends LitElement {
  static properties = {
    hass: { attribute: false },
    target: { attribute: false },
    _busy: { state: true },
    _outcome: { state: true },
  };

  static styles = [fieldStyles, css`
    summary {
      color: var(--secondary-text-color);
      cursor: pointer;
      font-size: var(--ha-font-size-s);
      padding-block: var(--ha-space-1);
    }
    ha-alert {
      display: block;
      margin-top: var(--ha-space-2);
    }
  `];

  async _download() {
    const { hass } = this;
    const form = this.renderRoot.querySelector("form");
    if (!form.reportValidity()) {
      return;
    }
    const { from, to, format } = Object.fromEntries(new FormData(form));
    if (to < from) {
      this._outcome = { type: "error", text: translate("backwards") };
      return;
    }
    const period = { start: `${from} 00:00`, end: `${addDays(to, 1)} 00:00` };
    this._busy = true;
    this._outcome = undefined;
    try {
      const data = { ...this.target, ...period, format };
      const file = await callAction(hass, "export_green_button", data, { response: true });
      save(hass.hassUrl(file.url));
      this._outcome = this._describe(file);
    } catch (error) {
      this._outcome = { type: "error", text: error.message };
    }
    this._busy = false;
  }

  _describe({ start, end, totals, gap_count: count }) {
    const { hass } = this;
    const amounts = Object.entries(totals).map(([channel, { amount, unit }]) => {
      const text = formatAmount(hass.locale, amount, unit);
      return channel.endsWith("received") ? translate("exported", { amount: text }) : text;
    });
    const saved = translate("saved", {
      days: formatDays(hass.locale, dayOf(hass, new Date(start)), dayOf(hass, new Date(end) - 1)),
      amount: amounts.join(", "),
    });
    return count
      ? { type: "warning", text: `${saved} ${translate("gaps", { count })}` }
      : { type: "success", text: saved };
  }

  render() {
    const today = dayOf(this.hass, new Date());
    const day = (name, value) => html`
      <label>
        ${translate(name)}
        <input type="date" name=${name} value=${value} min="2000-01-01" max=${today} required />
      </label>
    `;
    return html`
      <details style="color-scheme: ${this.hass.themes.darkMode ? "dark" : "light"}">
        <summary>${translate("export")}</summary>
        <form @submit=${(event) => event.preventDefault()}>
          ${day("from", addDays(today, -DEFAULT_DAYS))} ${day("to", today)}
          <label>
            ${translate("format")}
            <select name="format">
              <option value="csv">${translate("csv")}</option>
              <option value="xml">${translate("xml")}</option>
            </select>
          </label>
          <ha-button appearance="filled" .loading=${Boolean(this._busy)} @click=${this._download}>
            ${translate("download")}
          </ha-button>
        </form>
        ${this._outcome
          ? html`<ha-alert alert-type=${this._outcome.type}>${this._outcome.text}</ha-alert>`
          : ""}
      </details>
    `;
  }
}

if (!customElements.get("se-metering-export")) {
  customElements.define("se-metering-export", MeterExport);
}

export const exportForm = {
  render: ({ hass, config, meter }) =>
    hass.user?.is_admin && !config.hide_chart && !meter.plain_plug
      ? html`<se-metering-export
          .hass=${hass}
          .target=${{ device_id: config.device_id, endpoint: meter.endpoint }}
        ></se-metering-export>`
      : "",
};
