// The home card's periods, and how its meters add up with nothing counted twice.
import { addDays, addMonths } from "./calendar.js";

const sum = (rows, key) => rows.reduce((total, row) => total + (row[key] ?? 0), 0);
const keyOf = (row) => `${row.device_id}/${row.endpoint}`;

/** Return a period and the one before it. One that is running is set beside as much of that. */
export function periods(name, now, { from, to }) {
  const today = now.slice(0, 10);
  const [month, year] = [`${today.slice(0, 7)}-01`, `${today.slice(0, 4)}-01-01`];
  const [start, end, months] = {
    today: [today, addDays(today, 1)],
    month: [month, addMonths(month, 1), 1],
    last_month: [addMonths(month, -1), month, 1],
    year: [year, addMonths(year, 12), 12],
    last_year: [addMonths(year, -12), year, 12],
    chosen: [from, addDays(to, 1)],
  }[name];
  const days = (new Date(end) - new Date(start)) / 86_400_000;
  const back = (day) => (months ? addMonths(day, -months) : addDays(day, -days));
  const isRunning = start <= today && today < end;
  return [
    { start, end },
    { start: back(start), end: isRunning ? back(today) + now.slice(10) : start },
  ];
}

/** Return a group for each commodity, in one unit. The period before began on the day `since`. */
export function groups(meters, since, costs, before, other) {
  const [now, earlier, instead] = [costs, before, other].map(
    (answer) => new Map(answer?.meters.map((row) => [keyOf(row), row])),
  );
  const rows = meters
    .filter((meter) => now.has(keyOf(meter)))
    .map((meter) => ({
      ...meter,
      ...now.get(keyOf(meter)),
      before: meter.first_day <= since ? earlier.get(keyOf(meter))?.use : NaN,
      other: instead.get(keyOf(meter)),
    }));
  return [...Map.groupBy(rows, (row) => `${row.commodity}/${row.base_unit}`).values()].map(group);
}

function group(found) {
  const { commodity, unit, size } = found.find((row) => row.role === "supply") ?? found[0];
  const rows = found.map((row) => ({
    ...row,
    unit,
    ...Object.fromEntries(
      ["use", "before", "unpriced"].map((key) => [key, (row[key] * row.size) / size]),
    ),
    parent: found.find((each) => each.role === "appliance" && each.statistics.includes(row.included_in)),
  }));
  const having = (role) => rows.filter((row) => row.role === role);
  const [supply, appliances] = [having("supply"), having("appliance")];
  const outer = appliances.filter((row) => !row.parent);
  const counted = supply.length ? supply : outer;
  const billed = [...counted, ...having("export")];
  const total = (each) => sum(each, "cost") + sum(each, "standing_charges") - sum(each, "compensation");
  const others = (each) => each.map((row) => row.other ?? row);
  const beyond = (key, of = (each) => each) => sum(of(supply), key) - sum(of(outer), key);
  const rest = {
    unit,
    ...Object.fromEntries(["use", "before", "cost", "unpriced"].map((key) => [key, beyond(key)])),
    estimated: sum([...supply, ...outer], "estimated"),
    other: rows[0].other && { cost: beyond("cost", others) },
  };
  return {
    commodity,
    unit,
    supply,
    appliances: appliances.sort((a, b) => b.cost - a.cost || b.use - a.use),
    // Solar panels can give the appliances more than the grid has.
    rest: supply.length && outer.length && rest.use > 0 ? rest : undefined,
    uncharged: [...having("export"), ...having("production")],
    whole: Math.max(sum(counted, "use"), sum(outer, "use")),
    use: sum(counted, "use"),
    unpriced: sum(counted, "unpriced"),
    estimated: sum(counted, "estimated"),
    standing_charges: sum(billed, "standing_charges"),
    compensation: sum(billed, "compensation"),
    cost: total(billed),
    otherCost: rows[0].other && total(others(billed)),
  };
}
