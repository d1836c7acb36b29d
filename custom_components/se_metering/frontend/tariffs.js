// Lists, edits and compares tariffs. The form's fields and words are those of `set_tariff`.
import { callAction } from "./actions.js";
import { addDays, dayOf, formatWholeDay } from "./calendar.js";
import { formatMoney } from "./format.js";
import { translate } from "./home-strings.js";
import { css, html, LitElement } from "./lit.js";
import { fieldStyles } from "./styles.js";

const DOMAIN = "se_metering";
const FIRST = ["price_per_unit", "standing_charge"];
const OF_GAS = ["calorific_value", "volume_correction"];
const NO_PRICES = ["commodity", "device_id", "endpoint", "valid_from", "starts_at", "as_recorded"];

const isGiven = (value) => value != null && value !== "" && value.length !== 0;
const given = (data, skipped = []) =>
  Object.fromEntries(Object.entries(data).filter(([key, value]) => isGiven(value) && !skipped.includes(key)));
const whose = ({ commodity, device_id, endpoint }) => given({ commodity, device_id, endpoint });
const isSame = (one, other) => JSON.stringify(whose(one)) === JSON.stringify(whose(other));

class Tariffs extends LitElement {
  static properties = {
    hass: { attribute: false },
    groups: { attribute: false },
    period: { attribute: false },
    _tariffs: { state: true },
    // What the form holds, and the tariff that it was opened on.
    _data: { state: true },
    _old: { state: true },
    _error: { state: true },
    _busy: { state: true },
  };

  static styles = [fieldStyles, css`
    form {
      margin-bottom: var(--ha-space-4);
    }
    summary,
    small {
      color: var(--secondary-text-color);
      font-size: var(--ha-font-size-s);
    }
    summary {
      cursor: pointer;
      padding-block: var(--ha-space-1);
    }
    .tariff,
    .buttons {
      align-items: center;
      display: flex;
      gap: var(--ha-space-2);
      margin-top: var(--ha-space-2);
    }
    .buttons {
      flex-wrap: wrap;
    }
    .tariff span {
      display: grid;
      flex: 1;
      overflow-wrap: anywhere;
    }
    ha-alert {
      display: block;
      margin-top: var(--ha-space-3);
    }
  `];

  willUpdate(changed) {
    if (changed.has("groups")) {
      this._call("get_tariffs", {}).then(({ tariffs }) => (this._tariffs = tariffs), () => undefined);
    }
  }

  _call(action, data) {
    return callAction(this.hass, action, data, { response: true });
  }

  async _open(old, { compares = false } = {}) {
    // Home Assistant loads its form along with the editor of one of its own cards.
    const card = (await window.loadCardHelpers()).createCardElement({ type: "entities", entities: [] });
    await customElements.whenDefined(card.localName);
    await customElements.get(card.localName).getConfigElement();
    await this.hass.loadBackendTranslation("selector", DOMAIN);
    this._localize = await this.hass.loadBackendTranslation("services", DOMAIN);
    const bands = old?.bands?.map((band) => given({ ...band, months: band.months?.map(String) }));
    const fresh = { commodity: this.groups[0].commodity, valid_from: dayOf(this.hass, new Date()) };
    [this._old, this._compares, this._error] = [old, compares, undefined];
    this._data = old ? given({ ...old, bands }) : fresh;
  }

  _schema() {
    const { _data: data, groups } = this;
    const commodities = [...new Set(groups.map((group) => group.commodity))];
    const tiers = groups.flatMap((group) => [...group.supply, ...group.appliances]).flatMap((row) => row.tiers);
    const applies = (name) => {
      const [, tier] = /^tier_(\d+)/.exec(name) ?? [];
      if (tier || OF_GAS.includes(name)) {
        return name in data || (tier ? tiers.includes(Number(tier)) : data.commodity === "gas");
      }
      return name === "price_unit" ? data.commodity !== "electricity" && !data.device_id : !NO_PRICES.includes(name);
    };
    const fields = Object.entries(this.hass.services[DOMAIN].set_tariff.fields)
      .filter(([name]) => applies(name) && !(this._compares && name === "billing_day"))
      .map(([name, { selector }]) => ({ name, selector }));
    const options = commodities.map((value) => ({ value, label: translate(value) }));
    const more = fields.filter(({ name }) => !FIRST.includes(name));
    return [
      ...(this._old || options.length === 1
        ? []
        : [{ name: "commodity", required: true, selector: { select: { options, mode: "dropdown" } } }]),
      ...fields.filter(({ name }) => FIRST.includes(name)),
      { name: "more", type: "expandable", flatten: true, title: translate("more"), schema: more },
    ];
  }

  _text(name, part) {
    return this._localize(`component.${DOMAIN}.services.set_tariff.fields.${name}.${part}`);
  }

  /** Return which days a save or a removal gives other costs. */
  _warning() {
    const { _data: data, _old: old, hass } = this;
    const days = [data.valid_from, old?.valid_from].filter(Boolean).sort();
    if (this._compares || !days.length) {
      return this._compares ? translate("changes_nothing") : "";
    }
    const next = this._tariffs.find((each) => isSame(each, data) && each.valid_from > days.at(-1));
    return translate(next ? "will_change_until" : "will_change", {
      first: formatWholeDay(hass.locale, days[0]),
      last: next && formatWholeDay(hass.locale, addDays(next.valid_from, -1)),
    });
  }

  async _submit(work) {
    if (this.renderRoot.querySelector("form")?.reportValidity() === false) {
      return;
    }
    this._busy = true;
    try {
      await work();
      this._data = undefined;
    } catch (error) {
      this._error = error.message;
    }
    this._busy = false;
  }

  _prices() {
    const { bands, ...data } = this._data;
    const skipped = [...NO_PRICES, ...(data.device_id ? ["price_unit"] : [])];
    return given({ ...data, bands: bands?.map((band) => given(band)) }, skipped);
  }

  async _save() {
    const { _data: data, _old: old } = this;
    await this._call("set_tariff", { ...whose(data), valid_from: data.valid_from, ...this._prices() });
    await (old && old.valid_from !== data.valid_from ? this._remove() : this._tell());
  }

  async _remove() {
    await this._call("remove_tariff", { ...whose(this._old), valid_from: this._old.valid_from });
    this._tell();
  }

  async _compare() {
    const detail = { commodity: this._data.commodity, tariff: this._prices() };
    // A tariff that will not do is refused here, while it can still be mended.
    await this._call("get_costs", { start: this.period.start, end: `${this.period.start} 00:01`, ...detail });
    this.dispatchEvent(new CustomEvent("compare", { detail }));
  }

  _tell() {
    this.dispatchEvent(new CustomEvent("tariffs-changed"));
  }

  _button(key, click, appearance = "plain") {
    return html`<ha-button size="s" appearance=${appearance} .disabled=${Boolean(this._busy)} @click=${click}>
      ${translate(key)}
    </ha-button>`;
  }

  render() {
    if (this._data) {
      return this._renderForm();
    }
    const isAdmin = this.hass.user?.is_admin;
    return this._tariffs
      ? html`<details ?open=${!this._tariffs.length || this._localize}>
          <summary>${translate("tariffs")}</summary>
          ${this._tariffs.map((each) => this._renderTariff(each, isAdmin))}
          <div class="buttons">
            ${isAdmin ? this._button("add", () => this._open(), "filled") : ""}
            ${this._button("compare_another", () => this._open(undefined, { compares: true }))}
          </div>
        </details>`
      : "";
  }

  _renderTariff(tariff, isAdmin) {
    const { locale, config, devices } = this.hass;
    const device = devices[tariff.device_id];
    const name = tariff.commodity ? translate(tariff.commodity) : (device?.name_by_user ?? device?.name);
    const isVarying = Object.keys(tariff).some((key) => /^(bands|tier_|price_entity|same_as|as_rec)/.test(key));
    const fixed = "price_per_unit" in tariff ? formatMoney(locale, tariff.price_per_unit, config.currency) : "";
    const price = isVarying ? translate("varying") : tariff.price_unit ? fixed : translate("ended");
    return html`<div class="tariff">
      <span>${name}<small>${[formatWholeDay(locale, tariff.valid_from), price].filter(Boolean).join(" · ")}</small></span>
      ${isAdmin ? this._button("edit", () => this._open(tariff)) : ""}
    </div>`;
  }

  _renderForm() {
    const [key, work] = this._compares ? ["compare", this._compare] : ["save", this._save];
    const choose = ({ target }) => (this._data = { ...this._data, valid_from: target.value });
    // Home Assistant's own picker takes a click for each month that one goes back.
    const day = html`<form @submit=${(event) => event.preventDefault()}>
      <label>${translate("from")}<input type="date" required value=${this._data.valid_from} @change=${choose} /></label>
    </form>`;
    return html`
      ${this._compares ? "" : day}
      <ha-form
        .hass=${this.hass}
        .data=${this._data}
        .schema=${this._schema()}
        .computeLabel=${({ name }) => (name === "commodity" ? translate("for") : this._text(name, "name"))}
        .computeHelper=${({ name }) => (name === "commodity" ? "" : this._text(name, "description"))}
        .localizeValue=${(path) => this._localize(`component.${DOMAIN}.selector.${path}`)}
        @value-changed=${({ detail }) => ([this._data, this._error] = [detail.value, undefined])}
      ></ha-form>
      <ha-alert alert-type=${this._error ? "error" : "info"}>${this._error ?? this._warning()}</ha-alert>
      <div class="buttons">
        ${this._button(key, () => this._submit(work.bind(this)), "accent")}
        ${this._old ? this._button("remove", () => this._submit(() => this._remove())) : ""}
        ${this._button("cancel", () => (this._data = undefined))}
      </div>
    `;
  }
}

if (!customElements.get("se-metering-tariffs")) {
  customElements.define("se-metering-tariffs", Tariffs);
}
