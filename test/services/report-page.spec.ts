import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser, type Page } from 'playwright-core';
import { cli } from '../support/cli.js';
import { plannedProject } from '../support/planned-project.js';
import { binary } from './servers.js';

const root = plannedProject();
const file = join(root, 'autoconfig-report.html');
const events: string[] = [];
let browser: Browser;
let page: Page;

beforeAll(async () => {
  await cli(root, 'report --html');
  browser = await chromium.launch({ executablePath: binary('chromium') });
  page = await (await browser.newContext({ offline: true })).newPage();
  page.on('request', (request) => events.push(request.url()));
  page.on('console', (message) => events.push(message.text()));
  page.on('dialog', (dialog) => (events.push('dialog'), dialog.dismiss()));
  await page.goto(pathToFileURL(file).href);
});
afterAll(() => browser.close());

describe('the HTML report, in Chromium', () => {
  it('is one file that shows names as text, and no value', async () => {
    expect(events).toEqual([pathToFileURL(file).href]);
    expect(await page.locator('#Skipped').innerText()).toContain('<img src=x onerror=alert(1)>');
    expect(await page.locator('#Properties').innerText()).toMatch(
      /<script>alert\(1\)<\/script>.*greeter.user-name\s+\*{6}\s+application.yml:2/s,
    );
    expect([await page.locator('img').count(), readFileSync(file, 'utf8').includes('hunter2')]).toEqual([0, false]);
  });

  it('shows who replaced what, and the providers between modules', async () => {
    expect(await page.locator('#Replaced').innerText()).toMatch(
      /AuditLogger\s+AuditAutoConfiguration\s+replaced by the provider in AppModule/,
    );
    expect(await page.getByRole('img').getAttribute('aria-label')).toBe(
      'AuditLogger from AppModule to AuditAutoConfiguration; Greeter from GreeterAutoConfiguration to AppModule',
    );
  });

  it('is filtered and opened by keyboard alone', async () => {
    await page.keyboard.type('/audit starter');
    expect(await page.locator('summary b:visible').allInnerTexts()).toEqual(['AuditAutoConfiguration']);
    for (let link = 0; link <= (await page.locator('nav a').count()); link++) await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    expect(await page.locator('details[open]').innerText()).toContain('AuditService applied');
  });
});
