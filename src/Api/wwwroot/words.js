/** The service's messages name its fields. The page has its own labels for them. */

/** Parts of an import whose names are ordinary words, where a message tells the reader to set them. */
const PLAIN_PART = /\b([Ss]et|Change|rows with|by|and(?= end\b)|parts?) (start|end|where|sheet|stamps|encoding|separator|circuits)\b/g;
const FIELD_NAME = /\b(?:[a-z]+\.)?[a-z][a-z0-9]*(?:[A-Z][a-z0-9]*)+\b/g;
const ISO_TIME = /(\d{4}-\d\d-\d\d)T(\d\d:\d\d)(?::[\d.]+)?(?:Z|[+-]\d\d:\d\d)/g;

/** @type {Record<string, string>} */
const everywhere = {
  capacityKwh: 'Battery', arrivalKwh: 'On arrival', minKwh: 'Never below', maxKwh: 'Never above', maxChargeKw: 'Charges at',
  maxDischargeKw: 'Discharges at', minChargeKw: 'Least charging power', minDischargeKw: 'Least discharging power',
  timeLimitSeconds: 'Time limit', degradationModel: 'Wear is counted by', risingEdge: 'Runs of discharge', evseId: 'Connector number',
  maxDegradationPpm: 'Most wear', minDischargeWindowKwh: 'Least discharge', rampTolerance: 'Tolerance', dischargePrice: 'Discharge price',
  periodMinutes: 'Period', maxPeriods: 'Most steps in a profile', dayFirst: 'Day first', monthFirst: 'Month first', timeZone: 'Time zone',
  evShare: 'Scale the load', arrivalShare: 'Charge on arrival', billingDays: 'Days in a bill', transactionId: 'Transaction',
  yearFirst: 'Year first', requestedKwh: 'Asks for', departureKwh: 'Leaves with', readyKwh: 'Ready charge', readyBy: 'Ready by',
  worthPerKwh: 'Stored energy is worth', maxAmps: 'Fuse', curtailsSolar: 'Solar can be turned down', onTheClock: 'Metered from midnight',
  chargerId: 'Charger', readyShare: 'Ready charge', batteryCostPerKwh: 'Battery cost', totalCost: 'The lowest bill and wear together',
};

/** @type {Record<string, string>} */
const terms = {
  horizon: 'time planned', instance: 'lot', 'vehicles file': 'charging log', front: 'trade-off',
  site: 'the grid connection', station: 'all chargers',
};

/**
 * What stands in quotation marks is the user's own text, and stays as it is.
 * @param {string} message
 * @param {{key: string, label: string}[]} [fields] Those in view.
 */
export function inOwnWords(message, fields = []) {
  /** @param {string} path */
  function labelOf(path) {
    const name = path.slice(path.lastIndexOf('.') + 1);
    const label = fields.find(({ key }) => key === name || key.endsWith(`.${name}`))?.label ?? everywhere[name];
    return label ? `“${label.replace(/ \(.*\)$/, '')}”` : path;
  }

  return message.split(/("[^"]*")/).map((piece, i) => (i % 2 ? piece : piece
    .replace(ISO_TIME, '$1 $2')
    .replace(/\b(?:the|a) front (is|would be) one point/g, 'there $1 only one plan')
    .replace(/\b(limit|line) of (site|station)\b/g, (_, part, whole) => `${part} of ${terms[whole]}`)
    .replace(/\b([Tt]he) (horizon|instance|vehicles file|front)\b/g, (_, the, term) => `${the} ${terms[term]}`)
    .replace(/\b(vehicle|circuit|trip)s\[(\d+)\]/g, (_, noun, index) => `${noun} ${Number(index) + 1}`)
    .replace(PLAIN_PART, (_, verb, part) => `${verb} ${labelOf(part)}`)
    .replace(FIELD_NAME, labelOf)
    .replace(/\b([Tt]he) part(s?) (?=“)/g, '$1 field$2 '))).join('');
}
