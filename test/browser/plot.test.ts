import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import * as mlts from 'mlts';
import { htmlReport, plotImportances } from 'mlts/plot';
import { afterAll, expect, it } from 'vitest';
import { markedUpData, MARKUP, parse, texts } from '../plot/helpers.js';
import { launchChromium } from './chromium.js';

const browser = await launchChromium();
const folder = mkdtempSync(join(tmpdir(), 'mlts-plot-'));
const { X, y } = markedUpData();
const model = mlts.pipeline(new mlts.ContinuousEncoder(), new mlts.DecisionTreeClassifier());

afterAll(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Opens a file, and lists every complaint of the page and every other request. */
async function open(name: string, content: string) {
  const url = pathToFileURL(join(folder, name));
  writeFileSync(url, content);
  const page = await browser.newPage();
  const problems: string[] = [];
  page.on('console', (message) => problems.push(message.text()));
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.url() !== url.href && problems.push(request.url()));
  await page.goto(url.href);
  return { page, problems };
}

/** The texts that stick out of their picture, or lie on one another. */
function misplacedTexts() {
  const meet = (a, b) =>
    Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 &&
    Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
  return [...document.querySelectorAll('svg')].flatMap((svg) => {
    const frame = svg.getBoundingClientRect();
    const all = [...svg.querySelectorAll('text')].filter((text) => text.textContent);
    const boxes = all.map((text) => text.getBoundingClientRect());
    const isOutside = (box) =>
      box.left < frame.left ||
      box.right > frame.right ||
      box.top < frame.top ||
      box.bottom > frame.bottom;
    const isCovered = (box) => boxes.some((other) => other !== box && meet(box, other));
    return all
      .filter((_, i) => isOutside(boxes[i]) || isCovered(boxes[i]))
      .map((text) => text.textContent);
  });
}

it('shows the data at a node on a click, Enter or Space', async () => {
  const { page, problems } = await open(
    'machine.html',
    await htmlReport(await mlts.machine(model, X, y).fit()),
  );
  const shown = () => page.locator('.panels').innerText();
  expect(await shown()).toContain(`b${MARKUP}`);
  expect(await shown()).not.toContain('group__plain');
  await page.getByRole('button', { name: 'ContinuousEncoder' }).click();
  expect(await shown()).toMatch(/60 rows × 3 columns.*Scitype.*Mean.*group__plain.*First rows/s);
  await page.keyboard.press('Tab');
  await page.keyboard.press('Enter');
  expect(await shown()).toContain(`P('"no"')`);
  await page.keyboard.press('Shift+Tab');
  await page.keyboard.press('Space');
  expect(await page.getByRole('button', { pressed: true }).getAttribute('aria-label')).toBe(
    'ContinuousEncoder',
  );
  expect(await page.locator('#planted').count()).toBe(0);
  expect(await page.evaluate(misplacedTexts)).toEqual([]);
  expect(problems).toEqual([]);
});

it('shows a comparison with its style, and no text clipped or turned into markup', async () => {
  const comparison = await mlts.compare(
    { [MARKUP]: model, guess: new mlts.ConstantClassifier() },
    X,
    y,
    { measure: mlts.auc },
  );
  const { page, problems } = await open(
    'comparison.html',
    await htmlReport(comparison, { title: MARKUP, notes: [MARKUP] }),
  );
  expect(await page.title()).toBe(MARKUP);
  expect(await page.evaluate('getComputedStyle(document.body).margin')).toBe('0px');
  expect(await page.locator('svg').count()).toBe(6);
  expect(await page.locator('#planted').count()).toBe(0);
  expect(await page.evaluate(misplacedTexts)).toEqual([]);
  expect(problems).toEqual([]);
});

it('draws in a browser bundle, without the DOM for Node, and writes well-formed SVG', async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: ['dist/src/plot/index.js'],
    bundle: true,
    globalName: 'plot',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => path.includes('linkedom'))).toEqual([]);
  const entries = [{ feature: `${MARKUP}\0\u00a0`, importance: 1 }];
  const svg = await plotImportances(entries);
  const { page } = await open('empty.html', '<!doctype html>');
  await page.addScriptTag({ content: outputFiles[0].text });
  const drawn = await page.evaluate((given) => globalThis.plot.plotImportances(given), entries);
  // Plot shifts marks by half a pixel to suit the screen, so only the text must be equal.
  expect(texts(drawn)).toEqual(texts(svg));
  expect(parse(drawn).querySelectorAll('[aria-label=bar] rect')).toHaveLength(1);
  const file = await open('picture.svg', svg);
  expect(
    await file.page.evaluate(
      "document.querySelector('parsererror')?.textContent ?? document.documentElement.localName",
    ),
  ).toBe('svg');
});
