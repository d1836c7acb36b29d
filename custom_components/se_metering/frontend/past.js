// The faults in a meter's history. It is one closed line, and nothing where all is well.
import { callAction } from "./actions.js";
import { loadChartElement } from "./chart.js";
import { formatAmount, formatDay, formatMomentWithDay } from "./format.js";
import { css, html, LitElement } from "./lit.js";
import { prepareHistory } from "./past-chart.js";
import { translate } from "./past-strings.js";
import { styles } from "./styles.js";

const TAG = "se-metering-past";
const DAY = 86_400;

const own = css`
  /* The card has chosen these for its kind of meter. */
  :host {
    --meter-color: inherit;
  }
  summary {
    align-items: center;
    border-radius: var(--ha-border-radius-md);
    cursor: pointer;
    display: flex;
    gap: var(--ha-space-2);
    min-height: 36px;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary span {
    flex: 1;
  }
  ha-icon {
    color: var(--secondary-text-color);
    flex: none;
  }
  ha-icon.faulty {
    color: var(--warning-color);
  }
  [open] .chevron {
    rotate: 180deg;
  }
  section {
    display: grid;
    gap: var(--ha-space-2);
    grid-template-columns: minmax(0, 1fr);
    margin-top: var(--ha-space-2);
  }
  h3 {
    font: inherit;
    font-weight: var(--ha-font-weight-medium);
    margin: 0;
    overflow-wrap: anywhere;
  }
  figure {
    margin: 0 0 var(--ha-space-1);
  }
  .row {
    align-items: center;
    display: flex;
    gap: var(--ha-space-3);
  }
  .row > span {
    display: grid;
    flex: 1;
    overflow-wrap: anywhere;
  }
  input {
    accent-color: var(--primary-color);
    flex: none;
    height: 18px;
    margin: 0;
    width: 18px;
  }
  section > ha-button {
    justify-self: end;
  }
`;

class Past extends LitElement {
  static styles = [styles, own];

  static properties = {
    hass: { attribute: false },
    statistics: { attribute: false },
    _isOpen: { state: true },
    // The ticks that the user has changed, by fault.
    _ticks: { state: true },
    _busy: { state: true },
    _error: { state: true },
  };

  constructor() {
    super();
    this._ticks = {};
  }

  // Home Assistant's state changes many times a second, and the charts do not.
  shouldUpdate(changed) {
    const old = changed.get("hass");
    return changed.size > 1 || !old || ["locale", "themes"].some((key) => old[key] !== this.hass[key]);
  }

  willUpdate(changed) {
    if (changed.has("statistics")) {
      this._busy = false;
    }
  }

  async _toggled({ target }) {
    this._error = undefined;
    if (target.open) {
      await loadChartElement();
    }
    this._isOpen = target.open;
  }

  _isTicked({ ids, certain, left }) {
    return this._ticks[ids[0]] ?? (certain && !left);
  }

  async _act(action, data) {
    this._busy = true;
    this._error = undefined;
    try {
      await callAction(this.hass, action, data);
    } catch (error) {
      this._error = error.message;
    }
    this._busy = false;
  }

  render() {
    const faults = this.statistics.flatMap((each) => each.faults);
    const count = faults.flatMap(({ ids, left }) => (left ? [] : ids)).length;
    const calm = this.statistics.some(({ fixes }) => fixes.length) ? "fixed" : "left_alone";
    return html`
      <details @toggle=${this._toggled}>
        <summary>
          <ha-icon
            class=${count ? "faulty" : ""}
            .icon=${count ? "mdi:alert-outline" : "mdi:history"}
          ></ha-icon>
          <span>${translate([calm, "one_fault"][count] ?? "faults", { count })}</span>
          <ha-icon class="chevron" icon="mdi:chevron-down"></ha-icon>
        </summary>
        ${this._isOpen ? this.statistics.map((each) => this._renderStatistic(each)) : ""}
        ${this._error ? html`<section><ha-alert alert-type="error">${this._error}</ha-alert></section>` : ""}
      </details>
    `;
  }

  _renderStatistic(statistic) {
    const { hass } = this;
    const { statistic_id, name, unit, faults, fixes, chart } = statistic;
    const ticked = faults.filter((fault) => this._isTicked(fault)).flatMap(({ ids }) => ids);
    const fix = () => this._act("fix_statistics", { statistic_id, faults: ticked });
    return html`
      <section>
        <h3>${name}</h3>
        ${prepareHistory(chart, ticked, unit, hass.locale, getComputedStyle(this)).map(
          ({ caption, series, options }) => html`
            <figure>
              <figcaption class="label">${caption}</figcaption>
              <ha-chart-base .hass=${hass} .data=${series} .options=${options} height="96px" small-controls></ha-chart-base>
            </figure>
          `,
        )}
        ${faults.map((fault) => this._renderFault(fault, unit))}
        ${faults.length && hass.user.is_admin ? this._button("fix", fix, !ticked.length) : ""}
        ${faults.length && !hass.user.is_admin ? html`<p class="label">${translate("admin_only")}</p>` : ""}
        ${fixes.map(({ id, at }) => this._renderFix(id, at))}
      </section>
    `;
  }

  _renderFault(fault, unit) {
    const { hass } = this;
    const { ids, kind, certain, start, end, booked, right } = fault;
    const [day, last] = [start, end - 1].map((at) => formatDay(hass, at * 1000));
    const when =
      ids.length > 1
        ? translate("several", { count: ids.length, day })
        : kind === "wrong_scale" && end - start > DAY
          ? `${day} – ${last}`
          : formatMomentWithDay(hass, start * 1000);
    const amounts = translate(right || ids.length > 1 ? "amounts" : "amount", {
      booked: formatAmount(hass.locale, booked, unit),
      right: formatAmount(hass.locale, right),
    });
    const why = [ids.length === 1 && translate(kind), !certain && translate("uncertain")];
    const tick = ({ target }) => (this._ticks = { ...this._ticks, [ids[0]]: target.checked });
    return html`
      <label class="row">
        <input type="checkbox" .checked=${this._isTicked(fault)} @change=${tick} />
        <span>
          <span>${when}: ${amounts}</span>
          <span class="label">${why.filter(Boolean).join(" ")}</span>
        </span>
      </label>
    `;
  }

  _renderFix(id, at) {
    const undo = () => this._act("undo_statistics_fix", { fix_id: id });
    const time = formatMomentWithDay(this.hass, at * 1000);
    return html`
      <div class="row">
        <span class="label">${translate("fixed_at", { time })}</span>
        ${this.hass.user.is_admin ? this._button("undo", undo) : ""}
      </div>
    `;
  }

  _button(key, act, disabled = false) {
    return html`
      <ha-button size="s" appearance="filled" .disabled=${disabled || this._busy} @click=${act}>
        ${translate(key)}
      </ha-button>
    `;
  }
}

if (!customElements.get(TAG)) {
  customElements.define(TAG, Past);
}

export const past = {
  render: ({ hass, data }) =>
    data.past?.length
      ? html`<se-metering-past .hass=${hass} .statistics=${data.past}></se-metering-past>`
      : "",
};
