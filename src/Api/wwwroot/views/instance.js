import { get, post } from '../api.js';
import { card, el, fill, folded, hint, linkButton, title } from '../dom.js';
import { Clock, count, lotName } from '../format.js';
import { form, modelChoice, number, select } from '../forms.js';
import { goalChoices, goals, usualGoal } from '../goals.js';
import { importFields } from '../importer/parts.js';
import { jobTable } from './lists.js';
import { lotPicture, vehicleTable } from './lot.js';
import { warningList } from './notices.js';

/** @import { Schemas } from '../api.js' */
/** @import { View } from '../app.js' */

/** Rising edge closes its gaps on drawn lots of up to this many vehicles. */
const MOST_FOR_RISING_EDGE = 100;

/** @param {Schemas['Instance']} instance */
const possibleGoals = (instance) =>
  Object.fromEntries(Object.entries(goals).filter(([, goal]) => !goal.lack(instance)).map(([key]) => [key, goalChoices[key]]));

/**
 * @param {Schemas['StoredInstance']} instance
 * @param {boolean} isDrawn As in the paper, whose count of wear then comes first.
 */
const solver = (instance, isDrawn) => card('Solve',
  goals.cost.lack(instance) && hint('For the lowest bill, ', el('a', { href: `#/edit/${instance.id}` }, 'add prices'), '.'),
  form('Compute the front', async (data) => {
    const online = data.get('foresight') === 'onArrival';
    const options = {
      objective: data.get('objective'),
      degradationModel: online ? 'rainflow' : data.get('model'),
      foresight: data.get('foresight'),
      steps: Number(data.get('options.steps')),
      spacing: data.get('spacing'),
      timeLimitSeconds: Number(data.get('options.timeLimitSeconds')),
    };
    location.hash = `#/jobs/${(await post('/jobs', { instanceId: instance.id, options })).id}`;
  },
  el('div', { class: 'fields wide' },
    select('Goal', 'objective', possibleGoals(instance), usualGoal(instance)),
    modelChoice(isDrawn && instance.vehicles.length <= MOST_FOR_RISING_EDGE ? 'risingEdge' : 'rainflow'),
    select('The planner knows', 'foresight', { full: 'The whole day ahead', onArrival: 'Each vehicle on arrival' })),
  folded('Steps and time limit', el('div', { class: 'fields wide' },
    number('Steps', 'options.steps', 10, 1),
    select('Spacing of budgets', 'spacing', { even: 'Even', quadratic: 'Denser near zero' }),
    number('Time limit (seconds)', 'options.timeLimitSeconds', 60, 1)),
  hint('Rising edge is slower than rainflow, and can miss much of the wear. Planning on arrival always uses rainflow.'))));

/**
 * A stored lot, with its jobs.
 * @param {View} view
 */
export async function showInstance({ root, id, query, signal }) {
  /** @type {Schemas['StoredInstance']} */
  const instance = await get(`/instances/${id}`);
  const [clock, picture] = [new Clock(instance), lotPicture(signal)];
  const periods = `${clock.periods} periods of ${instance.periodMinutes} min`;
  fill(root,
    el('div', { class: 'heading' },
      title(lotName(instance), `${count(instance.vehicles.length, 'vehicle')} · ${clock.span} · ${periods}`),
      linkButton('Edit or rename a copy', `#/edit/${id}`)),
    solver(instance, query.get('from') === 'paper'),
    await jobTable(null, id),
    picture.node,
    instance.warnings.length > 0 && card('What was understood', warningList(instance.warnings, importFields)),
    card('Vehicles', vehicleTable(instance)));
  picture.show(instance);
}
