import {
  parseCalendarDate,
  parseDateTimeOffset,
  parseDuration,
  parseTime,
  type XmlCalendarDate,
  type XmlDateTimeOffset,
  type XmlDuration,
  type XmlTime,
} from "./dates.js";
import { invalid } from "./failure.js";
import { toDecimal } from "./numbers.js";
import { Spelling } from "./spelling.js";

// These formats work from a value's fields, and not from its original text, since a program may have copied or changed
// the value.

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;

const two = (number: number): string => String(number).padStart(2, "0");

function zone(offset: number | null | undefined): string {
  if (offset === null || offset === undefined) return "";
  const size = Math.abs(offset);
  return offset === 0 ? "Z" : `${offset < 0 ? "-" : "+"}${two(Math.floor(size / 60))}:${two(size % 60)}`;
}

/** A number with no exponent. */
const plain = (number: number): string => (String(number).includes("e") ? toDecimal(number).toFixed() : String(number));

/** For a value that came from a read: its original text, parsed again. Null for any other value. */
function asRead<Value extends object>(value: Value, parse: (text: string) => Value): Value | null {
  const text = (value as { toJSON?(): string }).toJSON?.();
  return text === undefined ? null : parse(text);
}

/** The text that the value was read from, if its fields still say the same. It may have digits that they lack. */
function unchangedText<Value extends object>(value: Value, parse: (text: string) => Value): string | undefined {
  const read = asRead(value, parse);
  const isSame = read !== null && Object.entries(read).every(([key, field]) => field === value[key as keyof Value]);
  return isSame ? (read as { toString(): string }).toString() : undefined;
}

function clockOf(time: number, finerDigits = ""): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) throw invalid(String(date), "dateTime");
  return (date.toISOString().slice(0, -1) + finerDigits).replace(/\.?0*$/, "");
}

const [EARLIEST, LATEST] = [Date.parse("0001-01-01T00:00:00Z"), Date.parse("9999-12-31T23:59:59.999Z")];

/** In UTC, unless only another zone has the instant in the years 1 to 9999, as with .NET's least and greatest dates. */
export function formatDateTime(date: Date): string {
  const time = date.getTime();
  const needed =
    time < EARLIEST ? Math.ceil((EARLIEST - time) / MINUTE) : Math.min(Math.floor((LATEST - time) / MINUTE), 0);
  const offset = Math.abs(needed) <= 14 * 60 ? needed : 0;
  return clockOf(time + offset * MINUTE) + zone(offset);
}

export function formatDateTimeOffset(value: XmlDateTimeOffset): string {
  const { date, offsetMinutes } = value;
  const read = asRead(value, parseDateTimeOffset);
  const text = read?.date.getTime() === date.getTime() ? read.toString() : "";
  if (text.includes("T") && read!.offsetMinutes === offsetMinutes) return text;
  return clockOf(date.getTime() + (offsetMinutes ?? 0) * MINUTE, /\.\d{3}(\d+)/.exec(text)?.[1]) + zone(offsetMinutes);
}

/** The zones in use that are no whole hours from UTC, in minutes. */
const ODD_ZONES = [-570, -210, -150, 210, 270, 330, 345, 390, 525, 570, 630];

/** A `Date` as an `xs:date`. It must be midnight: in the zone that it was read in, in the host's, or in another that exists. */
export function formatDate(date: Date): string {
  const time = date.getTime();
  if (Number.isNaN(time)) throw invalid(String(date), "date");
  const nearest = (Math.round(time / DAY) * DAY - time) / MINUTE;
  const offset = [Spelling.of(date), -date.getTimezoneOffset(), nearest % 60 === 0 ? nearest : 0, ...ODD_ZONES].find(
    (each) => Number.isInteger(each) && (time + each! * MINUTE) % DAY === 0,
  );
  if (offset !== undefined)
    return clockOf(time + offset * MINUTE).slice(0, -"T00:00:00".length) + (offset === 0 ? "" : zone(offset));
  throw invalid(
    formatDateTime(date),
    "date",
    "It has a time of day. Give { year, month, day }, or the text of the day.",
  );
}

export function formatCalendarDate(value: XmlCalendarDate): string {
  const { year, month, day, offsetMinutes } = value;
  return (
    unchangedText(value, parseCalendarDate) ??
    `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}-${two(month)}-${two(day)}${zone(offsetMinutes)}`
  );
}

export function formatTime(value: XmlTime): string {
  const { hours, minutes, seconds, offsetMinutes } = value;
  return (
    unchangedText(value, parseTime) ??
    `${two(hours)}:${two(minutes)}:${seconds < 10 ? "0" : ""}${plain(seconds)}${zone(offsetMinutes)}`
  );
}

export function formatDuration(value: XmlDuration): string {
  const part = (number: number, unit: string): string => (number === 0 ? "" : plain(number) + unit);
  const days = part(value.years, "Y") + part(value.months, "M") + part(value.days, "D");
  const clock = part(value.hours, "H") + part(value.minutes, "M") + part(value.seconds, "S");
  return (
    unchangedText(value, parseDuration) ??
    `${value.negative ? "-" : ""}P${days}${clock === "" && days !== "" ? "" : `T${clock || "0S"}`}`
  );
}
