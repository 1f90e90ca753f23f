import { chromium, type Browser } from 'playwright-core';
import { binary } from './servers.js';
import { PLATFORMS, webProbe } from './web-server.js';

let browser: Browser;
let probe: ReturnType<typeof webProbe>;
beforeAll(async () => {
  [browser, probe] = [await chromium.launch({ executablePath: binary('chromium') }), webProbe(12)];
});
afterAll(() => Promise.all([browser.close(), probe.stop()]));

describe.each(PLATFORMS)('in Chromium, on %s', (platform) => {
  const serve = (server, keepsOthers = false) => probe.serve({ way: 'run', platform, server, keepsOthers });

  it('a page of an allowed origin may call the application, and another may not', async () => {
    const [allowed, other] = [await serve({}), await serve({}, true)];
    const api = await serve({ cors: { origins: allowed.url, credentials: true } }, true);
    const callFrom = async ({ url }) => {
      const page = await browser.newPage();
      await page.goto(`${url}/hello`);
      return page.evaluate((target) => {
        const init = {
          method: 'POST',
          credentials: 'include',
          headers: { 'content-type': 'application/json' },
          body: '{"a":1}',
        } as const;
        return fetch(target, init).then((response) => response.text(), String);
      }, `${api.url}/body`);
    };
    expect([await callFrom(allowed), await callFrom(other)]).toEqual([
      '{"body":{"a":1}}',
      'TypeError: Failed to fetch',
    ]);
  });

  it('a deep link starts the single-page application, under the security headers', async () => {
    const { url } = await serve({
      'global-prefix': 'api',
      'static.fallback': 'index.html',
      'security-headers.enabled': true,
    });
    const page = await browser.newPage();
    await page.goto(`${url}/orders/7`);
    expect(await page.title()).toBe('Shop at /orders/7');
    expect((await page.goto(`${url}/api/orders/7`)).status()).toBe(404);
  });

  it('a rendered page shows markup from the request as text', async () => {
    const { url } = await serve({ 'views.engine': 'hbs' });
    const page = await browser.newPage();
    await page.goto(`${url}/page?name=${encodeURIComponent('<img src=x>')}`);
    expect([await page.textContent('p'), await page.locator('img').count()]).toEqual(['hbs <img src=x>', 0]);
  });
});
