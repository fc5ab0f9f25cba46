import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { test } from 'node:test';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { root, startService } from './service.js';

const postgres = async (...words) => (await promisify(execFile)('bash', [`${root}/scripts/postgres.sh`, ...words])).stdout.trim();

/** Runs in the page. */
function follow({ name, url }) {
  const seen = { source: new EventSource(url), statuses: [], errors: 0 };
  seen.source.addEventListener('status', (event) => seen.statuses.push(JSON.parse(event.data).status));
  seen.source.addEventListener('error', () => seen.errors++);
  window[name] = seen;
}

test("a browser's EventSource survives an outage, whether it connects before or during it", async (context) => {
  const cleanups = [];
  context.after(async () => {
    for (const cleanup of cleanups.reverse()) await cleanup();
  });
  const server = await postgres('create');
  cleanups.push(() => postgres('remove', server));
  const connection = `${await postgres('connection', server)};Database=v2g`;
  const service = await startService({ ConnectionStrings__Postgres: connection, V2G__Role: 'api' });
  cleanups.push(service.stop);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
  cleanups.push(() => browser.close());

  const page = await browser.newPage({ bypassCSP: true });
  page.setDefaultTimeout(120_000);
  await page.goto(service.url);
  const instance = await service.call('instances/generate', { vehicles: 1 });
  const job = `jobs/${(await service.call('jobs', { instanceId: instance.id })).id}`;
  const url = `/api/v1/${job}/events`;
  await page.evaluate(follow, { name: 'early', url });
  await page.waitForFunction(() => window.early.statuses.length > 0);

  await postgres('stop', server);
  await page.evaluate(follow, { name: 'late', url });
  await page.waitForFunction(() => window.late.errors > 0);
  assert.equal(await page.evaluate(() => window.late.source.readyState === EventSource.CLOSED), false);
  assert.equal((await service.send(`${job}/events`)).status, 503);
  await postgres('start', server);
  await page.waitForFunction(() => window.late.statuses.length > 0);
  assert.equal(await page.evaluate(() => window.early.errors), 0);
  await service.call(`${job}/cancel`, {});

  await page.waitForFunction(() => [window.early, window.late].every(({ source }) => source.readyState === EventSource.CLOSED));
  const statuses = await page.evaluate(() => [window.early.statuses, window.late.statuses]);
  assert.deepEqual(statuses, [['queued', 'cancelled'], ['queued', 'cancelled']]);
});
