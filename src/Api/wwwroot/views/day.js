import { post } from '../api.js';
import { action, actionBar, card, el, fill, hint } from '../dom.js';
import { limits, newcomers, noNews, nowField, readNews, stays } from '../editor/news.js';
import { Form } from '../fields/form.js';
import { Reader } from '../fields/reader.js';
import { Clock } from '../format.js';
import { MINUTE, Timetable } from '../timetable.js';
import { jobFrame, loadPlan, planChoices, sent } from './plan.js';

/** @import { View } from '../app.js' */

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
  const form = new Form({ now: isUnderWay ? timetable.write(present) : '', schedule: sent.get(id) ?? String(point.index) });
  const lastSent = front.points[Number(form.texts.schedule)] ?? point;
  const followed = { ...planChoices({ front, point: lastSent }), ...planChoices({ front, point }) };
  const tables = noNews(instance, new Clock(instance));

  async function replan() {
    const reader = new Reader(timetable);
    const request = { ...readNews(reader, form.texts, tables, instance), schedule: form.texts.schedule };
    location.hash = `#/jobs/${(await form.submit(reader, () => post(`/jobs/${id}/replan`, request))).id}`;
  }

  frame.point(point.index);
  fill(root, frame.node,
    card('What is true now?',
      hint(`What is past stays as it was, and the rest is planned again. Times are on the clock of ${timetable.zone.name}.`),
      form.group([
        { ...nowField[0], blank: `from ${timetable.write(earliest)} on` },
        { key: 'schedule', label: 'The chargers have followed', choices: followed },
      ])),
    el('div', { class: 'pair' },
      card('Vehicles',
        hint('Late: it came, or will come, at the time given. Gone: it left then, or just now. Absent: it is not coming at all.',
          instance.vehicles.some(({ trips }) => trips?.length) && ' Trips outside a changed stay are called off.'),
        form.grid(stays, tables.stays)),
      card('Limits', hint('Fill in only those that change.'), form.grid(limits, tables.limits))),
    card('Vehicles that nobody expected', form.grid(newcomers, tables.newcomers)),
    actionBar(errors, action('Re-plan', errors, replan, { class: 'primary' })));
}
