import { get, isOpen, poll, post } from '../api.js';
import { card, el, errorBox, fill, hint, table } from '../dom.js';
import { count, modelName, moment, percent } from '../format.js';
import { form, modelChoice, number } from '../forms.js';
import { explained, wearWords } from '../glossary.js';
import { statusBar } from './job.js';
import { pagedTable } from './lists.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/**
 * Jovanovic, Bayhan and Bayram's ramp-down cuts with G2V and V2G (Section IV-C), by solar and EV share.
 * @type {Record<string, [string, string] | undefined>}
 */
const paper = { '0.15 0.025': ['25%', '40%'], '0.15 0.05': ['55%', '75%'], '0.3 0.025': ['15%', '25%'], '0.3 0.05': ['30%', '45%'] };

/** @param {Schemas['StudyRequest']} request */
const describe = ({ fleets = 0, vehicles = 0, options }) =>
  `${count(fleets, 'fleet')} of ${count(vehicles, 'vehicle')}, ${modelName(options?.degradationModel)}`;

/** @param {Schemas['StudySetting']} setting */
function settingCard(setting) {
  const theirs = paper[`${setting.solarShare} ${setting.evShare}`];
  /** @type {[string, Schemas['Spread'] | null | undefined, string | undefined][]} */
  const rows = [
    ['Morning cut, G2V', setting.g2vReduction, theirs?.[0]],
    ['Morning cut, V2G', setting.v2gReduction, theirs?.[1]],
    ['Evening cut, G2V', setting.g2vRampUpReduction, undefined],
    ['Evening cut, V2G', setting.v2gRampUpReduction, undefined],
    ['Extra degradation', setting.relativeDegradation, theirs && 'about 9%'],
    ["V2G's gain for a third of that", setting.gainAtThird, theirs && 'over half'],
  ];
  return card(`Solar ${+(100 * setting.solarShare).toFixed(2)}%, vehicles ${+(100 * setting.evShare).toFixed(2)}%`,
    table(['Figure', 'Median', 'Least to most', 'Paper'], rows.map(([name, spread, published]) =>
      [
        name, el('b', {}, percent(spread?.median)), spread ? `${percent(spread.min)} to ${percent(spread.max)}` : '–', published ?? '–',
      ]), 'spread'),
    hint(`${setting.succeeded} of ${count(setting.jobIds.length, 'fleet')} solved:`,
      ...setting.jobIds.flatMap(
        (id, fleet) => [' ', el('a', { href: `#/jobs/${id}`, id, 'aria-label': `Fleet ${fleet + 1}` }, fleet + 1)])));
}

/** @param {View} view */
export async function showStudy({ root, id, signal }) {
  const [errors, outage] = [el('div', { class: 'stack' }), el('div', { class: 'stack' })];
  const [grid, about] = [el('div', { class: 'pair' }), hint()];
  const status = statusBar(`/studies/${id}`, 'job', errors);
  let done = -1;
  await poll(signal, (error) => fill(outage, error && errorBox(`${error.message} Still trying.`)), async () => {
    /** @type {Schemas['Study']} */
    const study = await get(`/studies/${id}`);
    if (done < 0) {
      const heading = el('div', { class: 'heading' }, el('div', {}, el('h1', {}, 'Study'), about), status.node);
      fill(root, heading, outage, errors, grid);
    }
    status.show(study);
    fill(
      about,
      `${describe(study.request)}. Cuts are in the slope of the net load.`,
      study.failedJobs > 0 && ` ${count(study.failedJobs, 'job')} failed.`);
    if (done !== study.progress.done) fill(grid, ...study.settings.map(settingCard));
    done = study.progress.done;
    return isOpen(study);
  });
}

/** @param {View} view */
export async function showStudies({ root }) {
  const list = await pagedTable('/studies', ['Study', 'Posted (your time)'], (/** @type {Schemas['StudySummary']} */ study) =>
    [el('a', { href: `#/studies/${study.id}` }, describe(study.request)), moment(study.createdAt)],
    el('p', { class: 'empty' }, 'No studies yet.'));
  fill(root, el('h1', {}, 'Studies'), card("Rerun the paper's case study",
    hint('Its four settings of solar and vehicle share, each solved for several drawn fleets, so that you see the spread.'),
    form('Start the study', async (data) => {
      const options = { degradationModel: data.get('model'), timeLimitSeconds: Number(data.get('seconds')) };
      const study = await post('/studies', { fleets: Number(data.get('fleets')), vehicles: Number(data.get('vehicles')), options });
      location.hash = `#/studies/${study.id}`;
    }, el('div', { class: 'fields wide' },
      number('Fleets for each setting', 'fleets', 10, 1),
      number('Vehicles in a fleet', 'vehicles', 10, 1),
      modelChoice('rainflow'),
      number('Time limit for each job (seconds)', 'seconds', 15, 1)),
    explained('How wear is counted', wearWords))),
  list);
}
