// Every meter's use and cost in a period. It needs no configuration.
import { callAction } from "./actions.js";
import { addDays, dayOf } from "./calendar.js";
import { formatAmount, formatCost, formatPercent } from "./format.js";
import { translate } from "./home-strings.js";
import { groups, periods } from "./home-sums.js";
import { css, html, LitElement } from "./lit.js";
import { fieldStyles, ICONS, styles } from "./styles.js";
import "./tariffs.js";

export const TAG = "se-metering-home-card";

const PERIODS = ["today", "month", "last_month", "year", "last_year", "chosen"];
const FEW = 8;
const REFRESH_MS = 300_000;
const RETRY_MS = 10_000;

export class HomeCard extends LitElement {
  static properties = {
    hass: { attribute: false },
    _period: { state: true },
    _days: { state: true },
    _other: { state: true },
    _found: { state: true },
    _error: { state: true },
    _busy: { state: true },
    _showsAll: { state: true },
  };

  static styles = [
    styles,
    fieldStyles,
    css`
      .header > select {
        flex: 1 0 auto;
      }
      h2 {
        flex: 100 1 auto;
      }
      section {
        display: grid;
        gap: var(--ha-space-3);
        grid-template-columns: minmax(0, 1fr);
      }
      section[aria-busy="true"] {
        opacity: 0.6;
      }
      h3 {
        border-bottom: 1px solid var(--divider-color);
        font-size: var(--ha-font-size-l);
        font-weight: var(--ha-font-weight-medium);
        margin: 0;
        padding-bottom: var(--ha-space-2);
      }
      h3 ha-icon {
        color: var(--meter-color);
      }
      .line {
        align-items: center;
        display: flex;
        gap: var(--ha-space-2);
      }
      .name {
        flex: 1;
        min-width: 0;
        overflow: hidden;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      .line > :not(.name) {
        flex: none;
      }
      .row .track {
        border-radius: var(--ha-border-radius-pill);
        height: 6px;
        margin-block: var(--ha-space-1) 2px;
      }
      .faults {
        --mdc-icon-size: 18px;
        color: var(--warning-color);
        text-decoration: none;
      }
      .caption {
        border-top: 1px solid var(--divider-color);
        padding-top: var(--ha-space-2);
      }
      .more {
        color: var(--primary-color);
      }
    `,
  ];

  constructor() {
    super();
    this._period = "month";
  }

  setConfig() {}

  getCardSize() {
    return 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 9 };
  }

  connectedCallback() {
    super.connectedCallback();
    this.requestUpdate();
  }

  disconnectedCallback() {
    super.disconnectedCallback();
    clearTimeout(this._timer);
    this._asked = undefined;
  }

  shouldUpdate(changed) {
    const old = changed.get("hass");
    const looks = ["locale", "themes", "localize"];
    return changed.size !== 1 || !old || !this._asked || looks.some((key) => old[key] !== this.hass[key]);
  }

  willUpdate(changed) {
    const isNew = ["_period", "_days", "_other"].some((key) => changed.has(key));
    if (this.hass && this.isConnected && (isNew || !this._asked)) {
      this._load();
    }
  }

  _load = async ({ quietly } = {}) => {
    const { hass, _other: other } = this;
    const asked = (this._asked = {});
    const now = new Date().toLocaleString("sv", { timeZone: hass.config.time_zone });
    const [period, before] = periods(this._period, now, this._chosenDays());
    const costs = (data) => callAction(hass, "get_costs", data, { response: true });
    clearTimeout(this._timer);
    this._busy = !quietly;
    let found, error;
    try {
      if (period.end <= period.start) {
        throw new Error(translate("backwards"));
      }
      const [listed, ...answers] = await Promise.all([
        hass.callWS({ type: "se_metering/list_meters" }),
        costs(period),
        costs(before),
        other && costs({ ...period, ...other }),
      ]);
      found = { ...listed, period, groups: groups(listed.meters, before.start, ...answers) };
    } catch ({ message }) {
      error = message;
    }
    if (asked === this._asked) {
      [this._found, this._error, this._busy] = [found, error, false];
      // Home Assistant may be starting.
      const isWaiting = error && hass.config.state !== "RUNNING";
      this._timer = setTimeout(this._load, isWaiting ? RETRY_MS : REFRESH_MS, { quietly: true });
    }
  };

  _chosenDays() {
    const today = dayOf(this.hass, new Date());
    return { from: addDays(today, -6), to: today, ...this._days };
  }

  _money(amount, options) {
    return formatCost(this.hass.locale, amount, this.hass.config.currency, options);
  }

  _cost({ use, cost, unpriced, estimated }) {
    const hasNoPrice = use > 0 && unpriced > use * 0.9999 && !cost;
    return hasNoPrice ? translate("no_price") : `${estimated > 0 ? "≈ " : ""}${this._money(cost)}`;
  }

  render() {
    if (!this.hass) {
      return "";
    }
    const { hass, _found: found } = this;
    const choose = ({ target }) => (this._period = target.value);
    return html`
      <ha-card style="color-scheme: ${hass.themes.darkMode ? "dark" : "light"}">
        <div class="header">
          <h2>${translate("card_name")}</h2>
          <select aria-label=${translate("period")} @change=${choose}>
            ${PERIODS.map(
              (name) => html`<option value=${name} ?selected=${name === this._period}>${translate(name)}</option>`,
            )}
          </select>
        </div>
        ${this._period === "chosen" ? html`<form>${["from", "to"].map(this._renderDay)}</form>` : ""}
        ${this._error ? html`<ha-alert alert-type="error">${this._error}</ha-alert>` : ""}
        ${found?.groups.length === 0 ? html`<p class="label">${translate("no_meters")}</p>` : ""}
        ${found?.groups.map(this._renderGroup)}
        ${this._other
          ? html`<ha-button appearance="plain" @click=${() => (this._other = undefined)}>
              ${translate("stop_comparing")}
            </ha-button>`
          : ""}
        ${found?.groups.length
          ? html`<se-metering-tariffs
              .hass=${hass}
              .groups=${found.groups}
              .period=${found.period}
              @tariffs-changed=${() => this._load()}
              @compare=${({ detail }) => (this._other = detail)}
            ></se-metering-tariffs>`
          : ""}
      </ha-card>
    `;
  }

  _renderDay = (name) => {
    const choose = ({ target }) => {
      if (target.reportValidity()) {
        this._days = { ...this._days, [name]: target.value };
      }
    };
    return html`<label>
      ${translate(name)}
      <input type="date" value=${this._chosenDays()[name]} min="2000-01-01" max="2099-12-31" required @change=${choose} />
    </label>`;
  };

  _renderGroup = (group) => {
    const { commodity, appliances, unit, otherCost } = group;
    const { locale } = this.hass;
    const row = (each) => this._renderRow(each, group.whole);
    const line = (key, amount) =>
      amount
        ? html`<div class="line"><span class="name">${translate(key)}</span><span class="value">${this._money(amount)}</span></div>`
        : "";
    const isLong = appliances.length > FEW + 1;
    // A meter with faults is never hidden.
    const shown = appliances.filter((each, place) => this._showsAll || !isLong || place < FEW || each.faults);
    const isPartly = group.unpriced > group.use / 1000 && group.unpriced < group.use * 0.9999;
    const notes = [
      isPartly && translate("unpriced", { amount: formatAmount(locale, group.unpriced, unit) }),
      [group, ...shown].some((each) => each.estimated > 0) && translate("estimated"),
      commodity === "electricity" && appliances.length && (this._found.has_solar || group.compensation) && translate("solar"),
    ];
    return html`
      <section commodity=${commodity} ?dark=${this.hass.themes.darkMode} aria-busy=${Boolean(this._busy)}>
        <h3 class="line">
          <ha-icon .icon=${ICONS[commodity] ?? "mdi:counter"}></ha-icon>
          <span class="name">${translate(commodity)}</span>
          <span class="value">${this._cost(group)}</span>
        </h3>
        ${otherCost === undefined
          ? ""
          : html`<ha-alert alert-type="info">
              ${translate("comparing", {
                amount: this._money(otherCost),
                difference: this._money(otherCost - group.cost, { signDisplay: "exceptZero" }),
              })}
            </ha-alert>`}
        ${group.supply.map(row)} ${line("standing_charges", group.standing_charges)}
        ${line("compensation", -group.compensation)}
        ${group.supply.length && shown.length ? html`<p class="label caption">${translate("appliances")}</p>` : ""}
        ${shown.map(row)}
        ${isLong
          ? html`<button class="more" @click=${() => (this._showsAll = !this._showsAll)}>
              ${translate(this._showsAll ? "show_fewer" : "show_all", { count: appliances.length })}
            </button>`
          : ""}
        ${group.rest ? row({ ...group.rest, name: translate("rest") }) : ""}
        ${group.uncharged.map((each) => this._renderRow(each))}
        ${notes.filter(Boolean).map((note) => html`<p class="label">${note}</p>`)}
      </section>
    `;
  };

  _renderRow(row, whole) {
    const { locale } = this.hass;
    const { name, use, before, faults, parent, other } = row;
    const share = Math.min(Math.max(use / whole, 0), 1) || 0;
    const change = before > 0 ? formatPercent(locale, use / before - 1, { signDisplay: "exceptZero" }) : "";
    const facts = [formatAmount(locale, use, row.unit), parent && translate("part_of", { name: parent.name })];
    const hasFaults = translate("faults", { count: faults });
    const isCharged = whole !== undefined;
    return html`
      <div class="row">
        <div class="line">
          <span class="name" title=${name}>${name}</span>
          ${faults
            ? html`<a class="faults" href="/config/repairs" title=${hasFaults} aria-label=${hasFaults}>
                <ha-icon icon="mdi:alert-outline"></ha-icon> ${faults}
              </a>`
            : ""}
          ${isCharged ? html`<span class="value">${this._cost(row)}</span>` : ""}
          ${isCharged && other ? html`<span class="label">→ ${this._money(other.cost)}</span>` : ""}
        </div>
        ${isCharged ? html`<div class="track"><div class="fill" style="width: ${share * 100}%"></div></div>` : ""}
        <div class="line label">
          <span class="name">${facts.filter(Boolean).join(" · ")}</span>
          <span title=${translate("change")}>${change}</span>
        </div>
      </div>
    `;
  }
}
