// A statistic's whole history before and after its fixes. Each has its own axis, since a
// spike flattens everything beside it.
import { formatAmount, formatCalendarDay } from "./format.js";
import { translate } from "./past-strings.js";

function changed(use, changes, sign) {
  const values = [...use];
  for (const [bar, amount] of changes) {
    values[bar] += sign * amount;
  }
  return values;
}

/** Return both charts; `ticked` are the ids of the faults that "after" is without. */
export function prepareHistory(chart, ticked, unit, locale, style) {
  const color = (name) => style.getPropertyValue(name).trim();
  const { days, days_a_bar: length, use, fixed, unfixed } = chart;
  const left = Object.keys(unfixed).filter((id) => !ticked.includes(id));
  const of = (ids) => ids.flatMap((id) => unfixed[id]);
  const withYear = days.length * length > 300;
  const labels = days.map((day) => formatCalendarDay(locale, day, withYear));
  const options = {
    legend: { show: false },
    grid: { top: 8, bottom: 0, left: 1, right: 1, containLabel: true },
    xAxis: { type: "category", data: labels },
    yAxis: {
      type: "value",
      splitNumber: 2,
      axisLabel: { formatter: (value) => formatAmount(locale, value) },
    },
    tooltip: {
      trigger: "axis",
      confine: true,
      valueFormatter: (value) => formatAmount(locale, value, unit),
    },
  };
  return [
    ["before", changed(use, fixed, -1), [...fixed, ...of(Object.keys(unfixed))]],
    ["after", changed(use, of(ticked), 1), of(left)],
  ].map(([key, values, faults]) => {
    const marked = new Set(faults.map(([bar]) => bar));
    const mark = { itemStyle: { color: color("--warning-color") } };
    const total = formatAmount(locale, values.reduce((sum, value) => sum + value), unit);
    const series = {
      id: key,
      name: translate(length > 1 ? "days" : "day", { count: length }),
      type: "bar",
      color: color("--meter-color"),
      cursor: "default",
      barMinHeight: 1,
      data: values.map((value, bar) => (marked.has(bar) ? { value, ...mark } : value)),
    };
    return { caption: translate(key, { total }), series: [series], options };
  });
}
