import { Advice, libraryOnly } from "../core/advice.js";
import { Code, trimSpace } from "../core/chars.js";
import { ownString } from "../core/strings.js";
import {
  CLOCK,
  DAYS_BEFORE_MONTH,
  DURATION,
  isDayOfMonth,
  isLeapYear,
  parseMoment,
  secondOfDay,
  twoDigits,
  ZONE,
  zoneOffset,
} from "./calendar.js";
import { invalid, outOfRange } from "./failure.js";
import { Spelling } from "./spelling.js";

/** An instant and the zone offset that it was written with. */
export interface XmlDateTimeOffset {
  /** The instant, to the millisecond. Text without a zone is read as UTC. */
  readonly date: Date;
  /** Minutes east of UTC, or null when the text has no zone. */
  readonly offsetMinutes: number | null;
  /** The text as written, with every digit of its fraction. */
  toString(): string;
}

/** A day of the calendar as it was written, which no time zone can shift. */
export interface XmlCalendarDate {
  readonly year: number;
  /** From 1 to 12. */
  readonly month: number;
  readonly day: number;
  /** Minutes east of UTC, or null when the text has no zone. */
  readonly offsetMinutes: number | null;
  /** The text as written. */
  toString(): string;
}

/** A time of day. `24:00:00` is midnight, hour 0. */
export interface XmlTime {
  readonly hours: number;
  readonly minutes: number;
  /** The seconds, with their fraction. */
  readonly seconds: number;
  /** Minutes east of UTC, or null when the text has no zone. */
  readonly offsetMinutes: number | null;
  /** The text as written. */
  toString(): string;
}

/** A length of time in the units that it was written in, since months and years have no fixed length. */
export interface XmlDuration {
  readonly negative: boolean;
  readonly years: number;
  readonly months: number;
  readonly days: number;
  readonly hours: number;
  readonly minutes: number;
  /** The seconds, with their fraction. */
  readonly seconds: number;
  /** The text as written. */
  toString(): string;
}

/** A value that prints, also in JSON, as the text that it came from. */
class Written {
  readonly #text: string;

  constructor(text: string) {
    this.#text = ownString(text);
  }

  toString(): string {
    return this.#text;
  }

  toJSON(): string {
    return this.#text;
  }
}

/** Starts a value whose fields are then set one by one, which takes a third of the time of `Object.assign`. */
function written<Value>(text: string): { -readonly [Key in keyof Value]: Value[Key] } {
  return new Written(text) as Value;
}

/** As in .NET, a date-time may stop after its year, month or day. */
const DATE_TIME = new RegExp(String.raw`^\d{4}(?:-\d\d(?:-\d\d(?:T${CLOCK})?)?)?${ZONE}$`);
const DATE = new RegExp(String.raw`^\d{4}-\d\d-\d\d${ZONE}$`);
const TIME = new RegExp(`^${CLOCK}${ZONE}$`);
const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const DAYS_BEFORE_1970 = 719_162;

// Once a pattern has matched, every field stands at a known index. The functions below read it there, which is far
// faster than a capturing group.

/** Where the zone starts, or the length when there is none. */
function zoneStart(text: string): number {
  const { length } = text;
  if (text.charCodeAt(length - 1) > Code.Nine) return length - 1; // Z
  return length > 6 && text[length - 3] === ":" && text[length - 6] !== ":" ? length - 6 : length;
}

/** Whole milliseconds since midnight, or NaN. */
function timeOfDay(text: string, start: number, end: number): number {
  let time = secondOfDay(text, start, end) * 1000;
  for (let index = start + 9, weight = 100; index < end && weight >= 1; index++, weight /= 10) {
    time += (text.charCodeAt(index) - Code.Zero) * weight;
  }
  return time;
}

/** Days since 1970, or NaN. `Date.UTC` would move the years 1 to 99 and roll 30 February over. */
function dayNumber(year: number, month: number, day: number): number {
  if (year < 1 || !isDayOfMonth(year, month, day)) return NaN;
  const dayOfYear = DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeapYear(year) ? 1 : 0) + day - 1;
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return past * 365 + leapDays + dayOfYear - DAYS_BEFORE_1970;
}

/** Advice for a date or time in another form than was asked for: the type that would read it. */
function adviceFor(text: string): Advice | string | undefined {
  if (TIME.test(text)) return 'Read a time alone as "time".';
  if (DATE_TIME.test(text)) return 'Read it as "dateTime".';
  if (!/^(?:[A-Z]{3},? +)?\d\d? +[A-Z]{3} +\d{2,4}\b/i.test(text)) return undefined;
  return Advice.of(
    'It is a date as RSS and mail write it. Read it as "string".',
    libraryOnly("Then pass that to new Date(); in a shape, use (text) => new Date(text)."),
  );
}

function parseInstant(original: string, form: RegExp, type: string): Date {
  const isBare = form.test(original);
  const text = isBare ? original : trimSpace(original);
  if (!isBare && !form.test(text)) {
    throw invalid(original, type, adviceFor(text));
  }
  const end = zoneStart(text);
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const day = dayNumber(year, end > 4 ? twoDigits(text, 5) : 1, end > 7 ? twoDigits(text, 8) : 1);
  const time = day * DAY + (end > 10 ? timeOfDay(text, 11, end) : 0) - (zoneOffset(text, end) ?? 0) * MINUTE;
  if (Number.isNaN(time)) throw invalid(original, type, "There is no such day, time or zone.");
  return new Date(time);
}

export function parseDateTime(text: string): Date {
  return parseInstant(text, DATE_TIME, "dateTime");
}

export function parseDate(text: string): Date {
  const date = parseInstant(text, DATE, "date");
  // The instant alone does not tell the day: midnight in +13:00 is also midnight of the day before in -11:00.
  const trimmed = text.length === 10 ? "" : trimSpace(text);
  return trimmed.length > 11 ? Spelling.keep(date, zoneOffset(trimmed, zoneStart(trimmed))!) : date;
}

export function parseDateTimeOffset(original: string): XmlDateTimeOffset {
  const date = parseDateTime(original);
  const text = trimSpace(original);
  const value = written<XmlDateTimeOffset>(text);
  value.date = date;
  value.offsetMinutes = zoneOffset(text, zoneStart(text));
  return value;
}

function calendarDate(text: string, year: number, month: number, day: number, offset: number | null): XmlCalendarDate {
  const value = written<XmlCalendarDate>(text);
  value.year = year;
  value.month = month;
  value.day = day;
  value.offsetMinutes = offset;
  return value;
}

/** The fast path, for the likes of `2024-05-06`. Null for any other text. */
function plainCalendarDate(text: string): XmlCalendarDate | null {
  if (text.length !== 10 || !DATE.test(text)) return null;
  const [year, month, day] = [twoDigits(text, 0) * 100 + twoDigits(text, 2), twoDigits(text, 5), twoDigits(text, 8)];
  return year > 0 && isDayOfMonth(year, month, day) ? calendarDate(text, year, month, day, null) : null;
}

export function parseCalendarDate(original: string): XmlCalendarDate {
  const plain = plainCalendarDate(original);
  if (plain !== null) return plain;
  const text = trimSpace(original);
  const moment = parseMoment(text, "date");
  if (moment === undefined) {
    throw invalid(original, "calendarDate", DATE.test(text) ? "There is no such day or zone." : adviceFor(text));
  }
  const { month, day, offsetMinutes } = moment;
  const year = Number(moment.year);
  if (!Number.isSafeInteger(year)) throw outOfRange(original, "calendarDate");
  return calendarDate(text, year, month, day, offsetMinutes);
}

export function parseTime(original: string): XmlTime {
  const text = trimSpace(original);
  if (!TIME.test(text)) throw invalid(original, "time");
  const end = zoneStart(text);
  const offsetMinutes = zoneOffset(text, end);
  if (Number.isNaN(timeOfDay(text, 0, end) + (offsetMinutes ?? 0))) throw invalid(original, "time");
  const clock = { hours: twoDigits(text, 0) % 24, minutes: twoDigits(text, 3), seconds: Number(text.slice(6, end)) };
  return Object.assign(new Written(text), clock, { offsetMinutes });
}

export function parseDuration(original: string): XmlDuration {
  const text = trimSpace(original);
  const match = DURATION.exec(text);
  if (match === null) throw invalid(original, "duration");
  const fields = match.slice(2).map((field: string | undefined) => Number(field ?? 0));
  if (fields.some((field) => field > Number.MAX_SAFE_INTEGER)) throw outOfRange(original, "duration");
  const [years, months, days, hours, minutes, seconds] = fields;
  return Object.assign(new Written(text), { negative: match[1] === "-", years, months, days, hours, minutes, seconds });
}
