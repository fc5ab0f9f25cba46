import { get, post } from '../api.js';
import { Chart } from '../charts/chart.js';
import { drawSite } from '../charts/loads.js';
import { action, actionBar, card, el, fill, folded, hint, title } from '../dom.js';
import { overrunOfRows, readInstance, readSite, readTimetable } from '../editor/build.js';
import { draftOf } from '../editor/draft.js';
import { drafts } from '../editor/drafts.js';
import * as specs from '../editor/specs.js';
import { tariffDrop } from '../editor/tariff-drop.js';
import { draftFrom, templates } from '../editor/templates.js';
import { Form } from '../fields/form.js';
import { Reader, tidy } from '../fields/reader.js';
import { Clock, lotName } from '../format.js';
import { explained, meanings, needWords, wearWords } from '../glossary.js';
import { goalChoices, goals, usualGoal } from '../goals.js';
import { HOUR } from '../timetable.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Draft } from '../editor/draft.js' */

/**
 * @param {Form} form
 * @param {Draft} draft
 * @param {{chart: Node, overrun: Node}} shown
 */
function sections(form, draft, { chart, overrun }) {
  /** @param {import('../fields/grid.js').TableSpec} table */
  const grid = (table) => form.grid(table, draft.tables[table.name] ??= []);
  /** @type {(heading: string, about: string, ...body: Node[]) => HTMLElement} */
  const part = (heading, about, ...body) => el('div', { class: 'part' }, el('h3', {}, heading), hint(about), ...body);
  return [
    card('Vehicles',
      hint('Type, or paste cells from a spreadsheet. A paste with headings replaces the table. Blank powers are those of the chargers.'),
      grid(specs.vehicles),
      overrun,
      explained('What “More columns” lets a driver ask for', needWords),
      part('Trips', 'For vehicles that go out and come back during their stay. This comes on top of the request.', grid(specs.trips))),
    card('Chargers and batteries',
      hint('Most chargers stop below 6 A: 1.4 kW on one phase, 4.2 kW on three. The battery cost turns wear into what drivers are owed.'),
      form.group([...specs.chargers, ...specs.drivers]),
      folded('Taper and wear', form.group(specs.batteries), meanings(wearWords))),
    card('Limits',
      hint('The grid connection carries the load and solar too. Every limit holds at every instant, and a fuse on each of three lines.'),
      form.group(specs.limits),
      el('div', { class: 'pair' },
        part('Circuits', 'Panels and cables. A vehicle names its own in the table above.', grid(specs.circuits)),
        part('Timed limits', 'Lower for some hours, on “grid”, “chargers” or a circuit.', grid(specs.timedLimits)))),
    card('Load and solar',
      hint('The site without its vehicles. Straight lines join the rows, and times with no date repeat every day.'),
      el('div', { class: 'pair' }, grid(specs.profile), el('div', {}, form.group(specs.scales), chart))),
    card('Prices',
      el('div', { class: 'pair' }, tariffDrop(form, draft), form.group(specs.billing)),
      el('div', { class: 'pair' },
        part('Energy', 'Each price holds until the next.', grid(specs.prices)),
        part('Or rates by the calendar', 'Such as Jun-Sep, Mon-Fri, 16:00 to 21:00. Begin with a row for all times: a later row wins.',
          grid(specs.rates))),
      part('Demand charges', 'On the highest load, in hours such as 16:00-21:00. A day bears its share of the bill.',
        grid(specs.demandCharges))),
  ];
}

/**
 * @param {View} view
 * @param {Schemas['Job'] | null} against
 */
async function freshDraft({ id, query }, against) {
  if (!id) {
    const name = query.get('template') ?? 'workplace';
    if (!Object.hasOwn(templates, name)) throw new Error('There is no such site to start from.');
    const draft = draftFrom(templates[name]);
    draft.texts.goal = 'cost';
    return draft;
  }
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${id}`);
  const draft = draftOf(instance);
  draft.texts.goal = against?.options.objective ?? usualGoal(instance);
  draft.texts.name = `${lotName(instance)}, changed`.slice(0, specs.LONGEST_NAME);
  return draft;
}

/**
 * A new lot from a template, or a copy of a stored one. With `against`, its result is set beside that job's.
 * @param {View} view
 */
export async function showEditor(view) {
  const { root, id, query, signal } = view;
  const address = location.hash;
  /** @type {Schemas['Job'] | null} */
  const against = query.has('against') ? await get(`/jobs/${encodeURIComponent(query.get('against') ?? '')}`) : null;
  const draft = drafts.get(address) ?? await freshDraft(view, against);
  const [chart, errors, overrun] = [new Chart(signal), el('div', { class: 'stack' }), el('div', { class: 'stack', role: 'status' })];
  const form = new Form(draft.texts, (key) => {
    drafts.set(address, draft);
    const isOfTime = key === specs.vehicles.name || specs.horizon.some((spec) => spec.key === key);
    if (isOfTime) checkStays();
    if (isOfTime || key === specs.profile.name || specs.scales.some((spec) => spec.key === key)) drawCurve();
  });

  function drawCurve() {
    const site = readSite(new Reader(), draft);
    if (site) drawSite(chart, new Clock(site), site);
  }

  function checkStays() {
    const timetable = readTimetable(new Reader(), draft);
    const cut = timetable && overrunOfRows(timetable, draft);
    if (!cut) return fill(overrun);
    const onclick = () => {
      form.set('hours', String(tidy((cut.end - timetable.start) / HOUR)));
      form.onChange('hours');
      form.fields.get('hours')?.control.focus();
    };
    const lengthen = el('button', { type: 'button', onclick }, `Plan until ${timetable.dated(cut.end)}`);
    fill(overrun, el('div', { class: 'note' }, el('p', {}, cut.words), lengthen));
  }

  async function save() {
    const reader = new Reader();
    const instance = readInstance(reader, draft);
    location.hash = `#/instances/${(await form.submit(reader, () => post('/instances', instance ?? {}))).id}`;
  }

  async function solve() {
    const [reader, objective] = [new Reader(), /** @type {Schemas['Objective']} */ (draft.texts.goal)];
    const instance = readInstance(reader, draft);
    const lack = instance && goals[objective].lack(instance);
    if (lack) reader.faults.set('goal', lack);
    // A re-plan's one budget would leave nothing to choose from, and a discharge price is in one objective's unit.
    const isAlike = against && !against.parentId && against.options.objective === objective;
    const options = isAlike ? against.options : { objective, degradationModel: 'rainflow' };
    const job = await form.submit(reader, () => post('/jobs', { instance, options }));
    location.hash = against ? `#/compare?a=${against.id}&pointA=${query.get('point') ?? ''}&b=${job.id}` : `#/jobs/${job.id}`;
  }

  const startOver = async () => {
    drafts.delete(address);
    dispatchEvent(new HashChangeEvent('hashchange'));
  };
  const [heading, about] = against ? ['What if?', 'This is a copy. Change what you like, and see the two results side by side.']
    : id ? ['Edit a copy', 'The original stays as it is, with its results.']
    : ['Describe your site', 'These figures are made up. Change them to yours.'];
  fill(root,
    el('div', { class: 'heading' }, title(heading, about), action('Discard my changes', errors, startOver)),
    card('The lot', form.group(specs.horizon)),
    ...sections(form, draft, { chart: chart.node, overrun }),
    actionBar(errors,
      form.group([{ key: 'goal', label: 'Goal', choices: goalChoices }]),
      action(against ? 'Solve and compare' : 'Save and solve', errors, solve, { class: 'primary' }),
      action('Save only', errors, save)));
  checkStays();
  drawCurve();
}
