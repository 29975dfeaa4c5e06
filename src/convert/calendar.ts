import { Code } from "../core/chars.js";

// The lexical rules of XML Schema's dates, times and durations, at their full width: any year, and any number of
// digits.

export type CalendarType = "dateTime" | "date" | "time" | "gYear" | "gYearMonth" | "gMonth" | "gMonthDay" | "gDay";

/** The fields of a date or time. Those that its type lacks are those of 1 January 1972, a leap year, at midnight. */
export interface Moment {
  /** As written, with its sign. */
  readonly year: string;
  readonly month: number;
  readonly day: number;
  /** Whole seconds since midnight, and the digits after the point. */
  readonly seconds: number;
  readonly fraction: string;
  /** Minutes east of UTC, or null without a zone. */
  readonly offsetMinutes: number | null;
}

export const ZONE = String.raw`(?:Z|[+-]\d\d:\d\d)?`;
export const CLOCK = String.raw`\d\d:\d\d:\d\d(?:\.\d+)?`;
export const DURATION =
  /^(-)?P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?=.)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d*)?|\.\d+)S)?)?$/;

// `\d{4,}` would overflow the stack on millions of digits.
const YEAR = String.raw`(-?(?!0000)(?:\d{4}|[1-9]\d{4}\d*))`;
const TWO = String.raw`(\d\d)`;

/** The pattern of each type. Each has a group for the year, the month, the day and the clock, which may be empty. */
const SOURCES: Record<CalendarType, string> = {
  dateTime: `${YEAR}-${TWO}-${TWO}T(${CLOCK})`,
  date: `${YEAR}-${TWO}-${TWO}()`,
  time: `()()()(${CLOCK})`,
  gYear: `${YEAR}()()()`,
  gYearMonth: `${YEAR}-${TWO}()()`,
  gMonth: `()--${TWO}()()`,
  gMonthDay: `()--${TWO}-${TWO}()`,
  gDay: `()()---${TWO}()`,
};
const forms: Partial<Record<CalendarType, RegExp>> = {};

const LARGEST_OFFSET = 14 * 60;
export const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];

export function twoDigits(text: string, index: number): number {
  return (text.charCodeAt(index) - Code.Zero) * 10 + text.charCodeAt(index + 1) - Code.Zero;
}

export function isLeapYear(year: number): boolean {
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
}

export function isDayOfMonth(year: number, month: number, day: number): boolean {
  if (month < 1 || month > 12 || day < 1) return false;
  return day <= DAYS_BEFORE_MONTH[month] - DAYS_BEFORE_MONTH[month - 1] + (month === 2 && isLeapYear(year) ? 1 : 0);
}

/** Minutes east of UTC for the zone that starts at `start`: null without one, NaN for one that cannot be. */
export function zoneOffset(text: string, start: number): number | null {
  if (start === text.length) return null;
  if (start === text.length - 1) return 0;
  const minutes = twoDigits(text, start + 4);
  const offset = twoDigits(text, start + 1) * 60 + minutes;
  if (minutes > 59 || offset > LARGEST_OFFSET) return NaN;
  return text.charCodeAt(start) === Code.Hyphen ? 0 - offset : offset;
}

/** Whole seconds since midnight for the clock from `start` to `end`, or NaN. */
export function secondOfDay(text: string, start: number, end: number): number {
  const hours = twoDigits(text, start);
  const minutes = twoDigits(text, start + 3);
  const seconds = twoDigits(text, start + 6);
  if (hours > 23) return /^24:00:00(?:\.0+)?$/.test(text.slice(start, end)) ? 86_400 : NaN;
  return minutes > 59 || seconds > 59 ? NaN : (hours * 60 + minutes) * 60 + seconds;
}

/** The fields of text that has no white space around it, or undefined when it is not of this type. */
export function parseMoment(text: string, type: CalendarType): Moment | undefined {
  const match = (forms[type] ??= new RegExp(`^${SOURCES[type]}(${ZONE})$`)).exec(text);
  if (match === null) return undefined;
  const year = match[1] || "1972";
  const month = Number(match[2] || 1);
  const day = Number(match[3] || 1);
  const clock = match[4];
  const seconds = clock === "" ? 0 : secondOfDay(clock, 0, clock.length);
  const offsetMinutes = zoneOffset(match[5], 0);
  // Leap years repeat every 400, so the last four digits decide.
  if (!isDayOfMonth(Number(year.slice(-4)), month, day) || Number.isNaN(seconds + (offsetMinutes ?? 0)))
    return undefined;
  return {
    year,
    month,
    day,
    seconds: type === "time" ? seconds % 86_400 : seconds,
    fraction: clock.slice(9),
    offsetMinutes,
  };
}
