import { get, save } from '../api.js';
import { action, card, el, errorBox, fill, folded, hint, scroller, table } from '../dom.js';
import { Form } from '../fields/form.js';
import { Reader } from '../fields/reader.js';
import { amount, Clock, count } from '../format.js';
import { Timetable } from '../timetable.js';
import { voltsOf } from './limits.js';
import { warningList } from './notices.js';
import { jobFrame, loadPlan, planChoices, readJob, sent } from './plan.js';
import { troublesOf } from './troubles.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */
/** @import { Spec } from '../fields/field.js' */

const MOST_PROFILES_LISTED = 100;
const DISCHARGING_VERSION = '2.1';

/** @type {Spec[]} */
const dialect = [
  { key: 'preset', label: 'Written for', choices: { safe: 'Any charger (safe)', none: 'Chargers that take the plan exactly' } },
  { key: 'version', label: 'OCPP version', choices: { 2.1: '2.1', '2.0.1': '2.0.1', 1.6: '1.6' } },
  { key: 'unit', label: 'Unit', choices: { W: 'Watts', A: 'Amperes' } },
  { key: 'maxPeriods', label: 'Most steps in a profile', blank: 'any number; 24 if safe' },
  { key: 'minAmps', label: 'Least current (A)', blank: '6' },
  { key: 'clearFirst', label: 'Clear before setting', choices: { '': 'If usual', true: 'Yes', false: 'No' } },
  { key: 'from', label: 'Begin at', kind: 'time', blank: 'the start' },
];

/** @type {Spec[]} For vehicles that have none of their own. */
const supply = [
  { key: 'volts', label: 'Volts, phase to neutral' },
  { key: 'phases', label: 'Phases', choices: { 1: '1', 2: '2', 3: '3' } },
];

/** @type {Spec[]} */
const inAmperes = [{ key: 'numberPhases', label: 'Name the phases', choices: { '': 'Unless safe', true: 'Yes', false: 'No, as for DC' } }];

/** @type {Spec[]} */
const whenSafe = [
  { key: 'levelZero', label: 'Stack level 0', choices: { fallback: 'Holds the fallback', only: 'Is the only one', avoid: 'Is not free' } },
];

/**
 * @param {Schemas['OcppProfile']} profile In any version.
 * @param {Clock} clock
 */
function profileRow({ vehicleId, chargerId, request }, clock) {
  const { evseId, connectorId, chargingProfile, csChargingProfiles } = /** @type {Record<string, any>} */ (request);
  const { chargingSchedule } = chargingProfile ?? csChargingProfiles;
  const [{ startSchedule, duration, chargingRateUnit, chargingSchedulePeriod }] = [chargingSchedule].flat();
  /** @type {number[]} */
  const values = chargingSchedulePeriod.map((/** @type {Record<string, number>} */ period) => period.setpoint ?? period.limit);
  const range = `${amount(Math.min(...values))} to ${amount(Math.max(...values))} ${chargingRateUnit}`;
  const until = duration ? clock.show(new Date(Date.parse(startSchedule) + 1000 * duration).toISOString()) : 'replaced';
  const evse = evseId ?? connectorId;
  const [name, from] = evse === 0 ? ['Fallback', 'now'] : [vehicleId ?? '–', clock.show(startSchedule)];
  return [name, chargerId ?? '–', evse || 'all', from, until, values.length, range];
}

/**
 * @param {Schemas['OcppProfiles']} answer
 * @param {Clock} clock
 * @param {HTMLElement} download The button.
 */
function profileCards({ profiles, clear, warnings, resendBy }, clock, download) {
  return [
    warnings.length > 0 && el('div', { class: 'note' }, el('h2', {}, 'Check before you send'), warningList(warnings),
      warnings.some(({ code }) => code === 'valueAssumed' || code === 'evseShared')
        && hint('Connector numbers are set where a lot is edited, under “More columns” of its vehicles.')),
    resendBy && el('p', { class: 'note' },
      `Send new profiles by ${clock.show(resendBy)}, when these leave the plan. “Begin at” gives the next ones.`),
    el('section', { class: 'card' },
      el('div', { class: 'heading' }, el('h2', {}, count(profiles.length, 'charging profile')), download),
      clear.length > 0 && el('p', {},
        `First clear the old profiles of ${[...new Set(clear.map((each) => each.vehicleId ?? each.chargerId))].join(', ')}. `,
        'The download has those requests too.'),
      profiles.length > 0 && table(['Vehicle', 'Charger', 'Connector', 'From', 'Until', 'Steps', 'Set-points'],
        profiles.slice(0, MOST_PROFILES_LISTED).map((profile) => profileRow(profile, clock))),
      profiles.length > MOST_PROFILES_LISTED && hint(`The first ${MOST_PROFILES_LISTED}.`),
      profiles.length > 0 && folded('The first request', scroller(el('pre', {}, JSON.stringify(profiles[0].request, null, 2))))),
  ];
}

/** @param {Schemas['ScheduleDocument']} schedule */
const curtailmentNote = ({ metrics: { curtailedKwh } }) => amount(curtailedKwh ?? 0) !== '0' && el('p', { class: 'note' },
  `This plan turns solar down by ${amount(curtailedKwh)} kWh. No profile does that: the inverter must be set to.`);

/**
 * A plan as OCPP charging profiles, for a back office to send.
 * @param {View} view
 */
export async function showSend({ root, id, query }) {
  const { job, instance, front, point } = await loadPlan(id, query.get('point'));
  const [clock, frame, result] = [new Clock(instance), jobFrame('send', job, instance), el('div', { class: 'stack' })];
  const [own, timetable] = [String(point.index), Timetable.of(instance)];
  const [troubles, errors] = [el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  const usual = { preset: 'safe', version: DISCHARGING_VERSION, unit: 'A', phases: '3', levelZero: 'fallback' };
  const texts = { schedule: own, ...usual, volts: String(voltsOf(instance)), ...Object.fromEntries(query) };
  const form = new Form(texts, refresh);
  const plans = planChoices({ front, point });
  const fields = form.group([{ key: 'schedule', label: 'Plan', choices: plans }, ...dialect]);
  const further = [supply, inAmperes, whenSafe].map((specs) => ({ specs, node: form.group(specs) }));
  /** @type {Record<string, Schemas['ScheduleDocument']>} By key. */
  const schedules = {};
  let [latest, isReplaced] = [0, Boolean(job.successorId)];

  /** @param {Schemas['OcppProfiles']} answer A re-plan may have replaced the plan since this view was opened. */
  async function download(answer) {
    const current = await readJob(id);
    if (current.successorId && !isReplaced) {
      isReplaced = true;
      frame.update(current);
      scrollTo(0, 0);
      return refresh();
    }
    sent.set(id, texts.schedule);
    save(new Blob([JSON.stringify(answer, null, 2)], { type: 'application/json' }), `ocpp-${texts.version}-${texts.schedule}.json`);
  }

  /** @param {Schemas['OcppProfiles']} answer */
  const downloadButton = (answer) => action(isReplaced ? 'Download the replaced plan anyway' : 'Download the requests',
    errors, () => download(answer), { id: 'download', class: isReplaced ? undefined : 'primary' });

  /** @type {(key: string, wanted: URLSearchParams) => Promise<any>} */
  async function profilesOf(key, wanted) {
    const path = `/jobs/${id}/schedules/${encodeURIComponent(key)}`;
    schedules[key] ??= await get(`${path}?compact=true`);
    return get(`${path}/ocpp?${wanted}`);
  }

  function cannotDischarge() {
    const onclick = () => {
      form.set('schedule', 'g2v');
      form.fields.get('schedule')?.control.focus();
      refresh();
    };
    return el('div', { class: 'note' },
      el('p', {}, `This plan discharges, and only OCPP ${DISCHARGING_VERSION} can tell a charger to do that.`),
      el('button', { type: 'button', onclick }, 'Use the plan that only charges'));
  }

  async function refresh() {
    const [turn, reader] = [++latest, new Reader(timetable)];
    const [isSafe, isAmperes] = [texts.preset === 'safe', texts.unit === 'A'];
    [isSafe || isAmperes, isAmperes, isSafe].forEach((applies, i) => (further[i].node.hidden = !applies));
    const specs = [...dialect, ...further.filter(({ node }) => !node.hidden).flatMap((group) => group.specs)];
    result.querySelector('#download')?.setAttribute('disabled', '');
    const wanted = new URLSearchParams(reader.read(specs, texts));
    history.replaceState(null, '', `#/send/${id}?${new URLSearchParams({ ...texts, point: own })}`);
    const answer = reader.faults.size > 0 ? null : await profilesOf(texts.schedule, wanted).catch((error) => error);
    if (turn !== latest) return;
    const schedule = schedules[texts.schedule];
    fill(troubles, ...schedule ? [troublesOf(schedule, front, instance).node, curtailmentNote(schedule)] : []);
    const isFaulty = !answer || answer instanceof Error;
    const elsewhere = form.showFaults(form.faultsOf(reader, answer));
    if (!isFaulty) fill(result, ...profileCards(answer, clock, downloadButton(answer)), errors);
    else if (answer?.status === 422 && /discharges/.test(answer.message)) fill(result, cannotDischarge());
    else fill(result, (reader.faults.size === 0 || elsewhere.length > 0) && errorBox(answer));
  }

  frame.point(point.index);
  fill(root, frame.node, troubles,
    Date.now() > timetable.end && el('p', { class: 'note' }, 'The time of this plan is over, so no charger would follow it now.'),
    card('What do your chargers take?',
      hint('You get SetChargingProfile requests for your back office to send. Safe ones are in whole amperes, and have a fallback.'),
      fields, ...further.map(({ node }) => node)),
    result);
  await refresh();
}
