/** Times as people type them, on a lot's own clock. Instants are milliseconds since 1970. */

/** @import { Schemas } from './api.js' */

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const FIXED_ZONE = /^UTC([+-]\d\d:\d\d)$/;
const TIME = /^(?:(\S+?),?[T ]+)??(\d{1,2})(?::(\d\d)(?::(\d\d(?:\.\d+)?))?)? ?([ap]m)? ?(Z|[+-]\d\d:\d\d)?$/i;

/** @param {string} offset Such as +02:00, or Z. */
const offsetOf = (offset) => -Date.parse(`1970-01-01T00:00:00${offset.toUpperCase()}`);

export const browserZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

/** A time zone. A wall time is what its clock shows, counted as if that were UTC. */
export class Zone {
  /**
   * @param {string} name An IANA name, or such as UTC+02:00.
   * @throws {RangeError} If it is neither.
   */
  constructor(name) {
    const [, fixed] = FIXED_ZONE.exec(name) ?? [];
    this.name = name;
    this.fixed = fixed ? offsetOf(fixed) : null;
    this.offsets = new Intl.DateTimeFormat('en', { timeZone: fixed ? 'UTC' : name, timeZoneName: 'longOffset' });
  }

  /** @param {Schemas['Instance']} instance */
  static of({ timeZone, start }) {
    return new Zone(timeZone ?? `UTC${/[+-]\d\d:\d\d$/.exec(start)?.[0] ?? '+00:00'}`);
  }

  /** @param {number} instant */
  #offset(instant) {
    return this.fixed ?? offsetOf(/GMT([+-]\d\d:\d\d)/.exec(this.offsets.format(instant))?.[1] ?? 'Z');
  }

  /** @param {number} instant */
  wall(instant) {
    return instant + this.#offset(instant);
  }

  /** @param {number} wall Where the clock shows it twice, the first counts. Where it is skipped, it is moved forward. */
  instant(wall) {
    const [before, after] = [wall - this.#offset(wall - DAY), wall - this.#offset(wall + DAY)];
    return before !== after && this.wall(before) !== wall && this.wall(after) === wall ? after : before;
  }

  /** @param {number} instant */
  iso(instant) {
    const offset = this.#offset(instant);
    const local = new Date(instant + offset).toISOString().replace(/(\.000)?Z$/, '');
    return `${local}${offset < 0 ? '-' : '+'}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
  }
}

/**
 * @param {string} text
 * @returns {{date?: string, sinceMidnight: number, offset?: string} | null}
 */
function split(text) {
  const [, date, hours, minutes, seconds = '0', half, offset] = TIME.exec(text.trim()) ?? [];
  if (!(minutes || half) || Number(minutes) > 59 || Number(seconds) >= 60 || (half && Number(hours) > 12)) return null;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours);
  const sinceMidnight = hour * HOUR + Number(minutes ?? 0) * MINUTE + Math.round(1000 * Number(seconds));
  return sinceMidnight > DAY ? null : { date, sinceMidnight, offset };
}

/**
 * The midnights that a date can stand for: two for the likes of 4/5/2024, and none if it is no date.
 * @param {string} date
 */
function midnights(date) {
  const [, first, mark, second, third] = /^(\d{1,4})([-./])(\d{1,2})\2(\d{1,4})$/.exec(date) ?? [];
  const year = third?.length === 2 ? `20${third}` : third;
  const dayFirst = [year, second, first];
  const readings = first?.length === 4 ? [[first, second, third]] : mark === '.' ? [dayFirst] : [dayFirst, [year, first, second]];
  return readings.map((reading) => reading.map(Number)).flatMap(([y, month, day]) => {
    const midnight = new Date(Date.UTC(y, month - 1, day));
    return midnight.getUTCMonth() === month - 1 && midnight.getUTCDate() === day ? [midnight.getTime()] : [];
  });
}

/** @param {string} text */
export const isTimeOfDay = (text) => split(text) !== null && !split(text)?.date;

/** @param {string} text Gives such as 16:00, if it is a time of day on the minute. */
export function timeOfDay(text) {
  const time = split(text);
  if (!time || time.date || time.offset || time.sinceMidnight % MINUTE > 0) return undefined;
  return time.sinceMidnight === DAY ? '24:00' : new Date(time.sinceMidnight).toISOString().slice(11, 16);
}

/** A horizon, in which a time of day is enough to name a moment. */
export class Timetable {
  /**
   * @param {Zone} zone
   * @param {number} start
   * @param {number} periodMinutes
   * @param {number} periods
   */
  constructor(zone, start, periodMinutes, periods) {
    this.zone = zone;
    this.start = start;
    this.end = start + periods * periodMinutes * MINUTE;
    this.periodStarts = Array.from({ length: periods }, (_, period) => start + period * periodMinutes * MINUTE);
    this.firstMidnight = Math.floor(zone.wall(start) / DAY) * DAY;
  }

  /** @param {Schemas['Instance']} instance */
  static of(instance) {
    return new Timetable(Zone.of(instance), Date.parse(instance.start), instance.periodMinutes, instance.baseLoadKw.length);
  }

  /**
   * A time of day on each day of the horizon, and on the days before and after it.
   * @param {string} text
   */
  daily(text) {
    const [sinceMidnight, length] = [split(text)?.sinceMidnight ?? 0, Math.ceil((this.end - this.start) / DAY) + 3];
    return Array.from({ length }, (_, day) => this.zone.instant(this.firstMidnight + (day - 1) * DAY + sinceMidnight));
  }

  /**
   * @param {string} text
   * @param {number} [after] A time of day is the next after this. Without it, it is the first in the horizon, or else the nearest.
   * @returns {number} NaN if it is no time.
   */
  read(text, after) {
    const time = split(text);
    if (!time) return NaN;
    /** @param {number} midnight */
    const on = (midnight) =>
      (time.offset ? midnight + time.sinceMidnight - offsetOf(time.offset) : this.zone.instant(midnight + time.sinceMidnight));
    /** @param {number} instant */
    const distance = (instant) => (instant < this.start ? this.start - instant : Math.max(0, instant - this.end + 1));
    /** @param {number[]} instants */
    const nearest = (instants) => instants.sort((a, b) => distance(a) - distance(b))[0] ?? NaN;
    if (time.date) return nearest(midnights(time.date).map(on));
    const midnight = Math.floor(this.zone.wall(after ?? this.start) / DAY) * DAY;
    const around = [midnight - DAY, midnight, midnight + DAY].map(on);
    return after === undefined ? nearest(around) : around.find((instant) => instant > after) ?? NaN;
  }

  /** @param {number} instant To the minute, as in 2025-06-03 07:30. */
  dated(instant) {
    return this.zone.iso(instant).slice(0, 16).replace('T', ' ');
  }

  /**
   * The shortest text that reads back as the same moment. Beyond a day, every time has its date.
   * @param {number} instant
   * @param {number} [after]
   */
  write(instant, after) {
    const whole = this.zone.iso(instant).replace('T', ' ');
    const dated = whole.slice(0, -'+00:00'.length).replace(/:00$/, '');
    const texts = this.end - this.start > DAY ? [dated] : [dated.split(' ')[1], dated];
    return texts.find((text) => this.read(text, after) === instant) ?? whole;
  }
}
