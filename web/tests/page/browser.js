import assert from 'node:assert/strict';
import { after, test } from 'node:test';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { startService } from '../service.js';

const WIDE = { width: 1280, height: 900 };
const NARROW = { width: 360, height: 740 };

export const [service, browser] = await Promise.all([startService(), chromium.launch({ executablePath: process.env.CHROMIUM })]);
after(() => Promise.all([browser.close(), service.stop()]));

/** A test on a fresh page, which also fails on any script error, policy violation or request to another host. */
export function onPage(name, run) {
  test(name, async () => {
    const page = await browser.newPage({ viewport: WIDE, timezoneId: 'Asia/Tokyo' });
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.stack));
    page.on('console', (message) => message.text().includes('Content Security Policy') && faults.push(message.text()));
    page.on('request', (request) => /^(blob:|data:|http:\/\/127\.0\.0\.1:)/.test(request.url()) || faults.push(request.url()));
    try {
      await run(page, (hash = '') => page.goto(`${service.url}/#/${hash}`));
      assert.deepEqual(faults, []);
    } catch (error) {
      console.error(faults.join('\n'), await page.locator('body').innerText());
      throw error;
    } finally {
      await page.close();
    }
  });
}

export const button = (page, name) => page.getByRole('button', { name, exact: true });
export const link = (page, name) => page.getByRole('link', { name });
export const field = (page, name) => page.getByLabel(name, { exact: true });
export const heading = (page, name) => page.getByRole('heading', { name }).waitFor();
export const text = (page, words) => page.getByText(words).first().waitFor();
export const solved = (page) => page.locator('.heading .badge.succeeded').waitFor();
export const cells = (page, name) => page.getByRole('row', { name }).first().getByRole('cell').allInnerTexts();

/** Waits until a field is marked, and gives the words that a screen reader adds to it. */
export async function faultAt(page, name) {
  const marked = field(page, name).and(page.locator('[aria-invalid="true"]'));
  return page.locator(`[id="${await marked.getAttribute('aria-describedby')}"]`).innerText();
}

/** The job in the address, and its instance, as the service has them. */
export async function shownJob(page) {
  const job = await service.call(/jobs\/[0-9a-f-]+/.exec(page.url())[0]);
  return { job, instance: await service.call(`instances/${job.instanceId}`), front: await service.call(`jobs/${job.id}/front`) };
}

export async function drop(page, label, name, content) {
  const dataTransfer = await page.evaluateHandle(([name, content]) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([content], name));
    return transfer;
  }, [name, content]);
  await page.locator('.drop', { hasText: label }).first().dispatchEvent('drop', { dataTransfer });
}

/** Pastes as a spreadsheet copies, through the browser's own clipboard. */
export async function paste(page, name, rows) {
  await page.context().grantPermissions(['clipboard-write']);
  await field(page, name).focus();
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), rows.map((row) => `${row.join('\t')}\r\n`).join(''));
  await page.keyboard.press('ControlOrMeta+V');
}

/** The view fits a phone and passes axe there. With V2G_SCREENSHOTS set to a folder, it is saved there, wide and narrow. */
export async function audit(page, name) {
  const folder = process.env.V2G_SCREENSHOTS;
  const shoot = (width) => folder && page.screenshot({ path: `${folder}/${name}-${width}.png`, fullPage: true });
  await shoot('wide');
  await page.setViewportSize(NARROW);
  await page.waitForFunction((width) => document.documentElement.scrollWidth <= width, NARROW.width);
  if (!await page.evaluate(() => 'axe' in window)) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'], preload: false }));
  await shoot('narrow');
  assert.deepEqual(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${name}: ${id} at ${node.html}`)), []);
  await page.setViewportSize(WIDE);
}
