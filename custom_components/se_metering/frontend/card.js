// One meter at a glance. The subscription says which entities to show; their states
// come from Home Assistant, so its units, precision and translations apply.
import { callAction } from "./actions.js";
import { loadChartElement, prepareChart, renderChart } from "./chart.js";
import { assertConfig, configForm, stubConfig } from "./editor.js";
import { formatCountdown } from "./format.js";
import { html, LitElement } from "./lit.js";
import { demand, facts, register } from "./readings.js";
import { SECTIONS } from "./sections.js";
import { translate } from "./strings.js";
import { ICONS, styles } from "./styles.js";
import { subscribe } from "./subscription.js";

export const TAG = "se-metering-card";

const ERROR_MS = 15_000;

export class MeterCard extends LitElement {
  static styles = [styles, ...SECTIONS.flatMap((section) => section.styles ?? [])];

  static properties = {
    hass: { attribute: false },
    _config: { state: true },
    // Undefined until the first answer, and null when there is no such meter.
    _meter: { state: true },
    _chart: { state: true },
    _sectionData: { state: true },
    _secondsLeft: { state: true },
    _goingLive: { state: true },
    _starting: { state: true },
    _forbidden: { state: true },
    _error: { state: true },
  };

  static getConfigForm() {
    return configForm;
  }

  static getStubConfig(hass) {
    return stubConfig(hass);
  }

  setConfig(config) {
    assertConfig(config);
    this._config = config;
  }

  getCardSize() {
    return this._config.hide_chart ? 5 : 9;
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
    this._unsubscribe();
  }

  shouldUpdate(changed) {
    const old = changed.get("hass");
    if (changed.size !== 1 || !old || !this._meter || !this._request) {
      return true;
    }
    const shown = [
      ...Object.values(this._meter.entities),
      ...this._meter.alarms,
      ...SECTIONS.flatMap((section) => section.entities?.(this._sectionContext()) ?? []),
    ];
    return (
      ["config", "locale", "themes", "devices", "entities", "formatEntityState"].some(
        (key) => old[key] !== this.hass[key],
      ) || shown.some((id) => old.states[id] !== this.hass.states[id])
    );
  }

  willUpdate(changed) {
    if (!this.hass || !this._config || !this.isConnected) {
      return;
    }
    this._subscribe();
    this.toggleAttribute("dark", Boolean(this.hass.themes.darkMode));
    const old = changed.get("hass") ?? this.hass;
    if (changed.has("_chart") || old.locale !== this.hass.locale || old.themes !== this.hass.themes) {
      this._drawing =
        this._chart && prepareChart(this._chart, this.hass.locale, getComputedStyle(this));
    }
  }

  _subscribe() {
    const { device_id, endpoint, demand_entity, hide_chart } = this._config;
    const request = JSON.stringify({
      type: "se_metering/subscribe_meter",
      device_id,
      endpoint: endpoint ?? undefined,
      demand_entity: demand_entity ?? undefined,
      chart: !hide_chart,
    });
    if (request === this._request) {
      return;
    }
    this._unsubscribe();
    this._request = request;
    this._chart = this._error = undefined;
    this._sectionData = {};
    if (!device_id) {
      return;
    }
    const receive = (event) => this._receive(event);
    this._stop = subscribe(this.hass.connection, JSON.parse(request), receive);
  }

  _unsubscribe() {
    this._stop?.();
    this._stop = this._request = undefined;
    clearInterval(this._countdown);
  }

  async _receive({ starting, forbidden, meter, live_seconds: seconds, chart, ...sectionData }) {
    this._sectionData = { ...this._sectionData, ...sectionData };
    if (starting) {
      this._starting = true;
    }
    if (meter !== undefined) {
      this._starting = false;
      this._forbidden = forbidden;
      this._meter = meter;
      this.setAttribute("commodity", meter?.commodity ?? "");
    }
    if (seconds !== undefined) {
      this._countDown(seconds);
    }
    if (chart !== undefined) {
      const request = this._request;
      await loadChartElement();
      if (request === this._request) {
        this._chart = chart;
      }
    }
  }

  // Counts from a duration, since the browser's clock may differ from the server's.
  _countDown(seconds) {
    const end = Date.now() + seconds * 1000;
    const tick = () => {
      this._secondsLeft = Math.max(0, Math.round((end - Date.now()) / 1000));
      if (!this._secondsLeft) {
        clearInterval(this._countdown);
      }
    };
    clearInterval(this._countdown);
    this._countdown = setInterval(tick, 1000);
    tick();
  }

  async _goLive() {
    this._goingLive = true;
    await this._act("request_fast_poll", {
      device_id: this._config.device_id,
      endpoint: this._meter.endpoint,
    });
    this._goingLive = false;
  }

  _act = async (action, data) => {
    clearTimeout(this._errorTimer);
    this._error = undefined;
    try {
      await callAction(this.hass, action, data);
    } catch (error) {
      this._error = error.message;
      this._errorTimer = setTimeout(() => (this._error = undefined), ERROR_MS);
    }
  };

  _open = ({ entity_id: entityId }) => {
    const options = { detail: { entityId }, bubbles: true, composed: true };
    this.dispatchEvent(new CustomEvent("hass-more-info", options));
  };

  _state(role) {
    return this.hass.states[this._meter.entities[role]];
  }

  _sectionContext() {
    return {
      hass: this.hass,
      config: this._config,
      meter: this._meter,
      data: this._sectionData,
      state: (role) => this._state(role),
      open: this._open,
      act: this._act,
    };
  }

  render() {
    if (!this.hass || !this._config) {
      return "";
    }
    const { device_id: id, name } = this._config;
    const device = this.hass.devices[id];
    const meter = !id ? null : this._starting ? undefined : this._meter;
    const deviceName = device?.name_by_user ?? device?.name ?? translate("card_name");
    const whyMissing = this._forbidden ? "forbidden" : "not_found";
    return html`
      <ha-card>
        <div class="header">
          <ha-icon .icon=${ICONS[meter?.commodity] ?? "mdi:counter"}></ha-icon>
          <h2>${name || deviceName + (meter?.one_of_several ? ` #${meter.endpoint}` : "")}</h2>
          ${meter?.can_go_live ? this._renderLiveButton() : ""}
        </div>
        ${id && this._starting ? html`<p class="label">${translate("starting")}</p>` : ""}
        ${meter === null ? alert("warning", translate(id ? whyMissing : "no_device")) : ""}
        ${meter ? [this._renderAlerts(), this._renderReadings()] : ""}
        ${meter && this._drawing ? renderChart(this.hass, this._drawing) : ""}
        ${meter ? SECTIONS.map((section) => section.render(this._sectionContext())) : ""}
      </ha-card>
    `;
  }

  _renderLiveButton() {
    const live = this._secondsLeft > 0;
    return html`
      <ha-button
        size="s"
        appearance=${live ? "accent" : "filled"}
        title=${translate("live_start")}
        .loading=${Boolean(this._goingLive)}
        .disabled=${this._state("total")?.state === "unavailable"}
        @click=${this._goLive}
      >
        ${translate("live")}
        ${live ? html`<span role="timer">${formatCountdown(this._secondsLeft)}</span>` : ""}
      </ha-button>
    `;
  }

  _renderAlerts() {
    const { hass } = this;
    const raised = this._meter.alarms
      .map((id) => hass.states[id])
      .filter((stateObj) => stateObj?.state === "on")
      .map((stateObj) => hass.formatEntityName(stateObj, { type: "entity" }));
    const away = hass.config.state === "RUNNING" && this._state("total")?.state === "unavailable";
    return [
      this._error ? alert("error", this._error) : "",
      away ? alert("warning", translate("unavailable")) : "",
      raised.length ? alert("error", raised.join(" · ")) : "",
    ];
  }

  _renderReadings() {
    const { hass, _meter: meter, _open: open } = this;
    const exports = Boolean(this._state("total_export"));
    const show = (role, part, options) =>
      this._state(role) ? part(hass, this._state(role), { open, ...options }) : "";
    const unit = meter.register_unit;
    const limit = this._config.demand_limit || meter.demand_limit;
    const states = Object.fromEntries(
      Object.keys(meter.entities).map((role) => [role, this._state(role)]),
    );
    return html`
      <div class="registers">
        ${show("total", register, { label: translate(exports ? "imported" : "reading"), unit })}
        ${show("total_export", register, { label: translate("exported"), unit, kind: "export" })}
      </div>
      ${show("demand", demand, { limit, exports })} ${facts(hass, states, open, meter.tiers, this._sectionData.price)}
    `;
  }
}

function alert(type, text) {
  return html`<ha-alert alert-type=${type}>${text}</ha-alert>`;
}
