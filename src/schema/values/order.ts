import { DAYS_BEFORE_MONTH, isLeapYear, type Moment } from "../../convert/calendar.js";

// The order of decimals, dates and durations, exactly. Each comparison gives -1, 0, 1, or NaN where there is no order.

const sign = <Value>(first: Value, second: Value): number => (first < second ? -1 : first > second ? 1 : 0);

function withoutTrailingZeros(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end);
}

/** The digits of a decimal, without the zeros at either end. */
export function digitsOf(decimal: string): { isNegative: boolean; whole: string; fraction: string } {
  const [before, after = ""] = decimal.split(".");
  const whole = before.replace(/^[+-]?0*/, "");
  const fraction = withoutTrailingZeros(after);
  return { isNegative: decimal[0] === "-" && whole + fraction !== "", whole, fraction };
}

export function compareDecimals(first: string, second: string): number {
  // Rounding keeps the order, so only a tie needs the digits.
  const rough = first === second ? 0 : sign(Number(first), Number(second));
  if (rough !== 0 || first === second) return rough;
  const [one, other] = [digitsOf(first), digitsOf(second)];
  if (one.isNegative !== other.isNegative) return one.isNegative ? -1 : 1;
  const size =
    sign(one.whole.length, other.whole.length) || sign(one.whole, other.whole) || sign(one.fraction, other.fraction);
  return one.isNegative ? 0 - size : size;
}

const DAY = 86_400n;
const floorDivide = (number: bigint, by: bigint): bigint => number / by - (number % by < 0n ? 1n : 0n);

/** Days from the start of year 1 to that of a month, which is counted from January of the year before. */
function daysBefore(months: bigint): bigint {
  const year = floorDivide(months, 12n);
  const month = Number(months - year * 12n);
  const past = year - 1n;
  const leapDays = floorDivide(past, 4n) - floorDivide(past, 100n) + floorDivide(past, 400n);
  return (
    past * 365n + leapDays + BigInt(DAYS_BEFORE_MONTH[month] + (month > 1 && isLeapYear(Number(year % 400n)) ? 1 : 0))
  );
}

/** Whole seconds on the time line. A moment without a zone is taken for UTC. */
function secondsOf({ year, month, day, seconds, offsetMinutes }: Moment): bigint {
  // There is no year 0, so the years before it move up by the 366 days that it would have.
  const days = daysBefore(BigInt(year) * 12n + BigInt(month - 1)) + (year[0] === "-" ? 366n : 0n);
  return days * DAY + BigInt((day - 1) * 86_400 + seconds - (offsetMinutes ?? 0) * 60);
}

const WIDEST_ZONE = 14n * 3600n;

// 3.2.7.4 Order relation on dateTime
export function compareMoments(first: Moment, second: Moment): number {
  const gap = secondsOf(first) - secondsOf(second);
  const orderWith = (shift: bigint) =>
    sign(gap + shift, 0n) || sign(withoutTrailingZeros(first.fraction), withoutTrailingZeros(second.fraction));
  if ((first.offsetMinutes === null) === (second.offsetMinutes === null)) return orderWith(0n);
  return orderWith(WIDEST_ZONE) === orderWith(-WIDEST_ZONE) ? orderWith(0n) : NaN;
}

export function momentKey(moment: Moment): string {
  return `${secondsOf(moment).toString(16)}.${withoutTrailingZeros(moment.fraction)}${moment.offsetMinutes === null ? "" : "Z"}`;
}

/** The groups that the `DURATION` pattern has matched. */
export type Duration = readonly (string | undefined)[];

/** A duration as months and seconds. The seconds are multiplied by 10 to the power of `scale`. */
function measure(
  [, minus, years, months, days, hours, minutes, seconds = "0"]: Duration,
  scale: number,
): [bigint, bigint] {
  const [whole, fraction = ""] = seconds.split(".");
  const of = (digits: string | undefined) => (minus ? -1n : 1n) * BigInt(digits ?? 0);
  const total = ((of(days) * 24n + of(hours)) * 60n + of(minutes)) * 60n + of(whole);
  return [of(years) * 12n + of(months), total * 10n ** BigInt(scale) + of(fraction.slice(0, scale).padEnd(scale, "0"))];
}

const scaleOf = (duration: Duration): number => withoutTrailingZeros(duration[7]?.split(".")[1] ?? "").length;

/** The months from which the lengths of the following ones differ most. */
const STARTS = [1696n * 12n + 8n, 1697n * 12n + 1n, 1903n * 12n + 2n, 1903n * 12n + 6n];

// 3.2.6.2 Order relation on duration
export function compareDurations(first: Duration, second: Duration): number {
  const scale = Math.max(scaleOf(first), scaleOf(second));
  const [one, other] = [measure(first, scale), measure(second, scale)];
  const end = (start: bigint, [months, seconds]: bigint[]) =>
    daysBefore(start + months) * DAY * 10n ** BigInt(scale) + seconds;
  const orders = STARTS.map((start) => sign(end(start, one), end(start, other)));
  return orders.every((order) => order === orders[0]) ? orders[0] : NaN;
}

export function durationKey(duration: Duration): string {
  return `${measure(duration, scaleOf(duration))
    .map((part) => part.toString(16))
    .join()} ${scaleOf(duration)}`;
}
