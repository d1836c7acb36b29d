// Calendar days, written as 2026-06-15, which belong to no time zone.

export function addDays(day, count) {
  const date = new Date(day);
  date.setUTCDate(date.getUTCDate() + count);
  return date.toISOString().slice(0, 10);
}

/** A day that the other month lacks becomes its last. */
export function addMonths(day, count) {
  const [year, month, date] = day.split("-").map(Number);
  const last = new Date(Date.UTC(year, month + count, 0));
  last.setUTCDate(Math.min(date, last.getUTCDate()));
  return last.toISOString().slice(0, 10);
}

/** Return the day of a moment in Home Assistant's time zone. */
export function dayOf({ config }, moment) {
  return new Intl.DateTimeFormat("sv", { timeZone: config.time_zone }).format(moment);
}

export function formatWholeDay({ language }, day) {
  return new Intl.DateTimeFormat(language, { dateStyle: "medium", timeZone: "UTC" }).format(new Date(day));
}

export function formatDays({ language }, first, last) {
  const format = new Intl.DateTimeFormat(language, { day: "numeric", month: "short", timeZone: "UTC" });
  // Not formatRange, which adds the years to a period that has New Year in it.
  return [first, last].map((day) => format.format(new Date(day))).join(" – ");
}
