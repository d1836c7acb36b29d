// Numbers and times as the user's profile asks for them.

const DAY_MS = 86_400_000;
const NUMBER_LOCALES = {
  comma_decimal: "en-US",
  decimal_comma: "de",
  none: "en-US",
  quote_decimal: "de-CH",
  space_comma: "fr",
};

function numberFormat({ language, number_format: style }, options) {
  const locale = style === "system" ? undefined : (NUMBER_LOCALES[style] ?? language);
  return new Intl.NumberFormat(locale, { useGrouping: style !== "none", ...options });
}

/** Format a measurement with about three significant digits, and its unit. */
export function formatAmount(locale, value, unit) {
  const size = Math.abs(value);
  const maximumFractionDigits = size >= 100 ? 0 : size >= 10 ? 1 : size >= 1 ? 2 : 3;
  const number = numberFormat(locale, { maximumFractionDigits }).format(value);
  return unit ? `${number} ${unit}` : number;
}

export function formatMoney(locale, value, currency) {
  const options = { style: "currency", currency, maximumFractionDigits: 4 };
  return numberFormat(locale, options).format(value);
}

export function formatCost(locale, value, currency, options) {
  return numberFormat(locale, { style: "currency", currency, signDisplay: "negative", ...options }).format(value);
}

export function formatPercent(locale, share, options) {
  return numberFormat(locale, { style: "percent", ...options }).format(share);
}

export function decimalSeparator(locale) {
  const parts = numberFormat(locale).formatToParts(0.5);
  return parts.find((part) => part.type === "decimal").value;
}

function timeFormat({ language, time_format: style }, options) {
  return new Intl.DateTimeFormat(style === "system" ? undefined : language, {
    hour: "numeric",
    minute: "2-digit",
    hourCycle: { 12: "h12", 24: "h23" }[style],
    ...options,
  });
}

/** Return a function that formats minutes after midnight as a time of day. */
export function timeOfDayFormat(locale) {
  const format = timeFormat(locale, { timeZone: "UTC" });
  return (minutes) => format.format(minutes * 60_000);
}

/** Format a time to come, with its date if it is more than a day away. */
export function formatMoment({ locale, config }, date) {
  const timeZone = locale.time_zone === "server" ? config.time_zone : undefined;
  const day = date - Date.now() >= DAY_MS ? { day: "numeric", month: "short" } : {};
  return timeFormat(locale, { timeZone, ...day }).format(date);
}

function dateOptions({ locale, config }) {
  const timeZone = locale.time_zone === "server" ? config.time_zone : undefined;
  return { timeZone, day: "numeric", month: "short", year: "numeric" };
}

export function formatDay(hass, date) {
  return new Intl.DateTimeFormat(hass.locale.language, dateOptions(hass)).format(date);
}

export function formatMomentWithDay(hass, date) {
  return timeFormat(hass.locale, dateOptions(hass)).format(date);
}

/** Format a day such as "2026-03-12", which is the same in every zone. */
export function formatCalendarDay({ language }, day, withYear) {
  const options = { day: "numeric", month: "short", year: withYear ? "2-digit" : undefined };
  return new Intl.DateTimeFormat(language, { timeZone: "UTC", ...options }).format(new Date(day));
}

export function formatCountdown(seconds) {
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

/** Return an entity's number, or undefined when it has none. */
export function numberOf(stateObj) {
  const value = Number.parseFloat(stateObj?.state);
  return Number.isFinite(value) ? value : undefined;
}
