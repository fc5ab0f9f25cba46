/** What people type and paste, read without a browser. */

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cellsOf } from '../../src/Api/wwwroot/fields/paste.js';
import { Reader } from '../../src/Api/wwwroot/fields/reader.js';
import { Timetable, Zone } from '../../src/Api/wwwroot/timetable.js';
import { inOwnWords } from '../../src/Api/wwwroot/words.js';

/** From noon to noon, across the night in which the clocks go back. */
const night = new Timetable(new Zone('Europe/Berlin'), Date.parse('2024-10-26T12:00+02:00'), 60, 25);

test('a time of day is found within the horizon, and a date may be written in the usual ways', () => {
  const expected = {
    '18:00': '2024-10-26T18:00:00+02:00',
    '7 am': '2024-10-27T07:00:00+01:00',
    '12:15 AM': '2024-10-27T00:15:00+02:00',
    '24:00': '2024-10-27T00:00:00+02:00',
    '27.10.2024 02:30': '2024-10-27T02:30:00+02:00',
    '2024-10-27 02:30+01:00': '2024-10-27T02:30:00+01:00',
    '10/26/24 6:05:30 PM': '2024-10-26T18:05:30+02:00',
    '1/11/2024 08:00': '2024-11-01T08:00:00+01:00',
    '2024-10-26T16:00Z': '2024-10-26T18:00:00+02:00',
  };
  for (const [text, time] of Object.entries(expected)) assert.equal(night.zone.iso(night.read(text)), time, text);
  for (const text of ['7', '25:00', '07:60', '13:00 pm', '31.02.2024 08:00', '2024-10-26']) assert.ok(Number.isNaN(night.read(text)), text);
});

test('every period reads back as it is written, in the repeated hour too', () => {
  assert.deepEqual(night.periodStarts.map((instant) => night.read(night.write(instant))), night.periodStarts);
});

test('numbers take either decimal mark, and an unclear one is a fault', () => {
  const reader = new Reader();
  const texts = { a: '7,4', b: '1,200.5', c: '1 200', d: '0,125', e: '1,200', f: '0x10' };

  assert.deepEqual(reader.read(Object.keys(texts).map((key) => ({ key })), texts), { a: 7.4, b: 1200.5, c: 1200, d: 0.125 });
  assert.deepEqual([...reader.faults.keys()], ['e', 'f']);
});

test('a paste keeps empty cells, and quoted ones whole', () => {
  assert.deepEqual(cellsOf('a\t\t"b\n""c"""\r\n\t5" wheel\t\r\n'), [['a', '', 'b "c"'], ['', '5" wheel', '']]);
});

test("a message gets the page's words, and what it quotes stays", () => {
  assert.equal(
    inOwnWords('"maxKwh" is the id of vehicles[0]. Set station.maxDischargeKw by 2024-06-03T08:00:00+02:00.'),
    '"maxKwh" is the id of vehicle 1. Set “Discharges at” by 2024-06-03 08:00.');
});
