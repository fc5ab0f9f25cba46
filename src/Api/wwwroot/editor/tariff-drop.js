import { post } from '../api.js';
import { el, fill } from '../dom.js';
import { fileDrop } from '../fields/drop.js';
import { Reader } from '../fields/reader.js';
import { warningList } from '../views/notices.js';
import { inOwnWords } from '../words.js';
import { readSite } from './build.js';
import { USUAL_BILLING_DAYS } from './specs.js';
import { tariffRows } from './tariff.js';

/** @import { Schemas } from '../api.js' */
/** @import { Form } from '../fields/form.js' */
/** @import { Draft } from './draft.js' */

/** @param {string} message Its advice is about fields that only the import has. */
const reworded = (message) => message
  .replace(/ Set \w+ to .*/, ' “Import your files” can be told how to read it.')
  .replace('Change start and end.', 'Change when the lot starts, and drop it again.');

/**
 * Fills the tables of prices and demand charges from a utility's tariff, or the prices alone from a price series.
 * @param {Form} form
 * @param {Draft} draft
 */
export function tariffDrop(form, draft) {
  const notes = el('div', { class: 'hint', role: 'status' });

  /** @param {File} file */
  async function take(file) {
    const reader = new Reader();
    const [site, { timetable }] = [readSite(reader, draft), reader];
    if (!site || !timetable) throw new Error('Give the lot its start, length and time zone first.');
    if (!site.timeZone) throw new Error('A tariff follows the local clock. Give the lot a time zone such as America/Los_Angeles first.');
    const isUtility = /"(energyrate|flatdemand|demandrate)structure\\?"/i.test(await file.text());
    const data = new FormData();
    data.set(isUtility ? 'tariff' : 'prices', file);
    const parts = { timeZone: site.timeZone, start: site.start, end: timetable.zone.iso(timetable.end), periodMinutes: site.periodMinutes };
    for (const [part, value] of Object.entries(parts)) data.set(part, String(value));
    /** @type {Schemas['ImportPreview']} */
    const { tariff, files: [read] } = await post('/instances/import/preview', data);
    if (!tariff) throw new Error(read.open.map(({ message }) => reworded(message)).join(' '));

    const rows = tariffRows(tariff, timetable);
    form.grids.get('prices')?.replace(rows.prices);
    form.grids.get('rates')?.replace(rows.rates);
    if (isUtility) form.grids.get('demandCharges')?.replace(rows.demandCharges);
    if (isUtility) form.set('tariff.billingDays', draft.texts['tariff.billingDays'] || USUAL_BILLING_DAYS);
    if (tariff.currency) form.set('tariff.currency', tariff.currency);
    fill(notes, `The tables now hold its ${tariff.rates ? 'rates' : 'prices for the days of this lot'}.`, warningList(read.warnings));
  }

  const drop = fileDrop('Tariff or price file', 'Drop or choose an OpenEI tariff, or a list of prices', (file) => {
    fill(notes);
    drop.showFault();
    if (file) take(file).catch((error) => drop.showFault(inOwnWords(error.message)));
  });
  return el('div', {}, drop.node, notes);
}
