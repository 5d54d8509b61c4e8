import { expect, it, onTestFinished } from 'vitest';
import { launchChromium } from './chromium.js';

it('starts Chromium', async () => {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  expect(await page.evaluate('navigator.userAgent')).toContain('Chrome');
});
