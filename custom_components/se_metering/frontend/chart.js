// Today beside yesterday, drawn by the chart element of the Energy dashboard.
import { formatAmount, timeOfDayFormat } from "./format.js";
import { html } from "./lit.js";
import { translate } from "./strings.js";

const MINUTES_A_DAY = 1440;
const MINUTES_BETWEEN_LABELS = 360;
// Yesterday lies behind today's bars.
const SHADOW = {
  type: "line",
  step: "middle",
  z: 2,
  itemStyle: { opacity: 0.4 },
  lineStyle: { width: 1, opacity: 0.7 },
  areaStyle: { opacity: 0.25 },
};

/** Have Home Assistant load its chart element, which it does only for a card of its own. */
export async function loadChartElement() {
  if (!customElements.get("ha-chart-base")) {
    const helpers = await window.loadCardHelpers();
    helpers.createCardElement({ type: "statistics-graph", entities: ["sensor.none"] });
    await customElements.whenDefined("ha-chart-base");
  }
}

/** Turn the subscription's chart into what the chart element and the totals need. */
export function prepareChart(chart, locale, style) {
  const color = (name) => style.getPropertyValue(name).trim();
  const amount = (value) => formatAmount(locale, value, chart.unit);
  const timeOfDay = timeOfDayFormat(locale);
  const starts = Array.from(
    { length: MINUTES_A_DAY / chart.minutes },
    (_, slot) => slot * chart.minutes + chart.offset,
  );
  const inTooltip = (sign) => (value) => (Number.isFinite(value) ? amount(sign * value || 0) : "–");
  const twoWay = chart.series.some(({ exported }) => exported);
  const series = chart.series.map(({ day, exported, values }) => ({
    id: `${day}-${exported}`,
    name: translate(twoWay ? `${day}_${exported ? "exported" : "imported"}` : day),
    data: values.map((value) => (value && exported ? -value : value)),
    cursor: "default",
    // An export is drawn below the axis, and named as a plain amount.
    tooltip: { valueFormatter: inTooltip(exported ? -1 : 1) },
    color: color(exported ? "--export-color" : "--meter-color"),
    ...(day === "today" ? bars(exported) : SHADOW),
  }));
  const options = {
    legend: { show: false },
    grid: { top: 24, bottom: 0, left: 1, right: 1, containLabel: true },
    xAxis: {
      type: "category",
      data: starts.map((start) => `${timeOfDay(start)} – ${timeOfDay(start + chart.minutes)}`),
      axisLabel: {
        interval: MINUTES_BETWEEN_LABELS / chart.minutes - 1,
        formatter: (_, slot) => timeOfDay(starts[slot]),
        alignMinLabel: "left",
      },
    },
    yAxis: {
      type: "value",
      name: chart.unit ?? "",
      nameGap: 10,
      nameTextStyle: { align: "left" },
      splitNumber: 3,
      axisLabel: { formatter: (value) => formatAmount(locale, value) },
    },
    tooltip: { trigger: "axis", confine: true },
  };
  const totals = chart.series.map(({ day, exported, total, partial }, index) => ({
    label: series[index].name,
    kind: `${day} ${exported ? "export" : ""}`,
    text:
      total === null
        ? "–"
        : partial
          ? translate("at_least", { amount: amount(total) })
          : amount(total),
  }));
  return { series, options, totals, empty: chart.series.every(({ total }) => total === null) };
}

function bars(exported) {
  const borderRadius = exported ? [0, 0, 2, 2] : [2, 2, 0, 0];
  return { type: "bar", stack: "today", z: 3, barCategoryGap: "30%", itemStyle: { borderRadius } };
}

export function renderChart(hass, { series, options, totals, empty }) {
  if (empty) {
    return html`<p class="label">${translate("no_chart")}</p>`;
  }
  return html`
    <div class="chart">
      <ha-chart-base
        .hass=${hass}
        .data=${series}
        .options=${options}
        height="160px"
        small-controls
      ></ha-chart-base>
      <dl>
        ${totals.map(
          ({ label, kind, text }) => html`
            <div>
              <dt class="label"><span class="key ${kind}"></span>${label}</dt>
              <dd class="value">${text}</dd>
            </div>
          `,
        )}
      </dl>
    </div>
  `;
}
