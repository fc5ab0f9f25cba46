/** The live sites' Grafana dashboard, against a real Prometheus that scrapes the service. */

import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { root, startService } from './service.js';
import { at, hurried, openYard, patient, yard } from './yard.js';

const SCRAPE_MS = 500;
const PATIENCE_MS = 60_000;

const dashboard = JSON.parse(readFileSync(join(root, 'examples/grafana-sites.json'), 'utf8'));

/** Starts it on a free loopback port until the test ends, and gives a way to call its API. */
async function startPrometheus(context, target) {
  const folder = mkdtempSync(join(tmpdir(), 'v2g-prometheus-'));
  const scrape = { job_name: 'v2g', scrape_interval: `${SCRAPE_MS}ms`, static_configs: [{ targets: [target] }] };
  writeFileSync(join(folder, 'config.yml'), JSON.stringify({ scrape_configs: [scrape] }));
  const flags = ['--config.file=config.yml', '--storage.tsdb.path=data', '--web.listen-address=127.0.0.1:0'];
  const child = spawn('prometheus', flags, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(child, 'exit');
  context.after(() => {
    child.kill('SIGKILL');
    return ended.finally(() => rmSync(folder, { recursive: true }));
  });
  const address = await new Promise((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => line.includes('"Listening on"') && resolve(/127\.0\.0\.1:\d+/.exec(line)[0]));
    ended.then(() => reject(new Error('Prometheus did not start.')), reject);
  });
  return async (path, query) => {
    const response = await fetch(`http://${address}/api/v1/${path}?${new URLSearchParams(query)}`);
    if (response.status === 503) return null;
    assert.equal(response.status, 200, await response.clone().text());
    return (await response.json()).data;
  };
}

test("every query of the sites' dashboard gives the site's own figure in Prometheus", async (context) => {
  const service = await startService();
  context.after(() => service.stop());
  const ask = await startPrometheus(context, new URL(service.url).host);
  const { path, update } = await openYard(service);
  await update({ now: at('08:00'), netKw: 20, vehicles: [patient, hurried] });
  const variable = dashboard.templating.list.find(({ type }) => type === 'query');
  async function valueOf({ expr }) {
    const answer = await ask('query', { query: expr.replaceAll(`$${variable.name}`, yard.name) });
    return Number(answer?.result[0]?.value[1]);
  }

  /** By panel, once all have data and the figures pass a check. */
  async function figures(areReady) {
    for (const until = Date.now() + PATIENCE_MS; ; await sleep(SCRAPE_MS)) {
      const found = {};
      for (const { title, targets } of dashboard.panels) {
        found[title] = await Promise.all(targets.map(valueOf));
      }
      if (!Object.values(found).flat().some(Number.isNaN) && areReady(found)) return found;
      assert.ok(Date.now() < until, `Prometheus gives only ${JSON.stringify(found)}`);
    }
  }

  assert.deepEqual((await figures(() => true)).Fallbacks, [0]);
  await update({ now: at('08:02'), vehicles: [patient, hurried] });
  await update({ now: at('08:04'), netKw: 33, vehicles: [patient, hurried] });
  const { Fallbacks, ...others } = await figures((found) => found['Power from the grid'][0] === 33);

  assert.ok(Fallbacks[0] >= 1);
  assert.deepEqual(others, {
    'Room under the import limit': [(await service.call(path)).state.headroomKw],
    'Vehicles that will probably leave short': [1],
    'Age of the plan': [240],
    'Age of the last update': [0],
    'Power from the grid': [33],
    Vehicles: [2],
  });
  const [, metric, label] = /^label_values\((\w+), (\w+)\)$/.exec(variable.query);
  assert.deepEqual(await ask(`label/${label}/values`, { 'match[]': metric }), [yard.name]);
});
