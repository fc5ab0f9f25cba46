import { post } from '../api.js';
import { action, actionBar, card, el, fill, folded, hint } from '../dom.js';
import { draftOf } from '../editor/draft.js';
import { limits, newcomers, noNews, nowField, readNews, stays } from '../editor/news.js';
import { addOutlook, switches } from '../editor/outlook.js';
import * as specs from '../editor/specs.js';
import { tariffDrop } from '../editor/tariff-drop.js';
import { Form } from '../fields/form.js';
import { Reader } from '../fields/reader.js';
import { Clock } from '../format.js';
import { explained, needWords } from '../glossary.js';
import { MINUTE, Timetable } from '../timetable.js';
import { jobFrame, loadPlan, planChoices, sent, wentOnFrom } from './plan.js';

/** @import { View } from '../app.js' */
/** @import { Draft } from '../editor/draft.js' */

/** @type {(form: Form, draft: Draft) => HTMLElement} */
function outlookCard(form, draft) {
  /** @param {import('../fields/grid.js').TableSpec} table */
  const grid = (table) => form.grid(table, draft.tables[table.name]);
  return card('Forecasts and prices',
    hint('These are the plan’s own. Change them, or paste new ones with their headings. Changes count from now on.'),
    folded('Load and solar', form.group(specs.scales), grid(specs.profile)),
    folded('Prices', tariffDrop(form, draft), el('div', { class: 'pair' }, grid(specs.prices), grid(specs.rates))),
    folded('Demand charges', form.group(specs.billing), grid(specs.demandCharges)),
    folded('Solar, volts and early charging', form.group(switches)));
}

/**
 * Takes what has happened since a plan was made, and plans the rest of the day again.
 * @param {View} view
 */
export async function showDay({ root, id, query }) {
  const { job, instance, front, point } = await loadPlan(id, query.get('point'));
  const [timetable, frame, errors] = [Timetable.of(instance), jobFrame('day', job, instance), el('div', { class: 'stack' })];
  const present = Math.floor(Date.now() / MINUTE) * MINUTE;
  const earliest = Date.parse(job.now ?? instance.start);
  const isUnderWay = present >= earliest && present < timetable.end;
  const before = draftOf(instance);
  const after = structuredClone(before);
  const form = new Form(after.texts);
  form.set('now', isUnderWay ? timetable.write(present) : '');
  form.set('schedule', sent.get(id) ?? String(point.index));
  const lastSent = front.points[Number(form.texts.schedule)] ?? point;
  const followed = { ...planChoices({ front, point: lastSent }), ...planChoices({ front, point }) };
  const tables = Object.assign(after.tables, noNews(instance, new Clock(instance)));

  async function replan() {
    const reader = new Reader(timetable);
    const request = { ...readNews(reader, form.texts, tables, instance), schedule: form.texts.schedule };
    addOutlook(reader, timetable, { before, after }, request);
    const next = await form.submit(reader, () => post(`/jobs/${id}/replan`, request));
    wentOnFrom.set(next.id, request.schedule);
    location.hash = `#/jobs/${next.id}`;
  }

  frame.point(point.index);
  fill(root, frame.node,
    card('What is true now?',
      hint(`What is past stays as it was, and the rest is planned again. Times are on the clock of ${timetable.zone.name}.`),
      form.group([
        { ...nowField[0], blank: `from ${timetable.write(earliest)} on` },
        { key: 'schedule', label: 'The chargers have followed', choices: followed },
      ])),
    card('Vehicles',
      hint('Late: it came, or will come, at the time given. Gone: it left for good then, or just now. ',
        'Absent: it is not coming at all, and makes no trips.'),
      form.grid(stays, tables.stays),
      explained('What “More columns” lets a driver ask for', needWords)),
    el('div', { class: 'pair' },
      card('Trips', hint('For a vehicle that is late back from a trip, change when that returns.'), form.grid(specs.trips, tables.trips)),
      card('Limits', hint('Fill in only those that change.'), form.grid(limits, tables.limits))),
    card('Vehicles that nobody expected', form.grid(newcomers, tables.newcomers)),
    outlookCard(form, after),
    actionBar(errors, action('Re-plan', errors, replan, { class: 'primary' })));
}
