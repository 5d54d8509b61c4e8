import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as mlts from 'mlts';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { expectClose } from '../helpers/expect.js';
import { useModels } from '../package/consumers/models.js';
import { Project } from '../package/project.js';
import { launchChromium } from './chromium.js';
import { pageFor, visit } from './site.js';

const browser = await launchChromium();
afterAll(() => browser.close());

const { X, y } = mlts.loadIris();
const ROWS = X.toRows().filter((_, i) => i % 10 === 0);

const TRAINS = `
  import { useModels } from './models.js';
  globalThis.result = Promise.all(['auto', 'threads'].map(useModels));`;

const PREDICTS = `
  import { loadMachine } from 'mlts';
  globalThis.result = loadMachine(new URL('model.mlts', location.href)).then((mach) => [
    ...mach.predict(${JSON.stringify(ROWS)}).pdf('virginica'),
  ]);`;

/** Exporting everything keeps the bundler from dropping any of it. */
const TRAINS_WITH_ALL = `export * from 'mlts';${TRAINS}`;

function vite(project) {
  project.write('index.html', pageFor('./main.js'));
  expect(project.runTool('vite', ['build', '--logLevel=warn'])).toBe('');
}

function esbuild(...flags) {
  return (project) => {
    const args = ['main.js', '--bundle', '--format=esm', '--outdir=dist', ...flags];
    expect(project.runTool('esbuild', args)).not.toMatch(/warning/i);
    project.write('dist/index.html', pageFor('./main.js'));
  };
}

/** Builds a page from the packed package and opens it, with a saved machine beside it if given. */
async function open(bundler, program, mach?) {
  const project = Project.withMlts();
  onTestFinished(() => project.remove());
  project.write('main.js', program);
  bundler(project);
  if (mach) {
    project.write('dist/model.mlts', mlts.serialize(mach));
  }
  const { problems, ...seen } = await visit(browser, join(project.folder, 'dist'));
  expect(problems).toEqual([]);
  return seen;
}

it.each([
  ['Vite', vite, TRAINS],
  ['esbuild', esbuild(), TRAINS_WITH_ALL],
])('trains, evaluates, saves and loads as Node does, built by %s', async (_, bundler, program) => {
  const { result } = await open(bundler, program);
  const [auto, threads] = result;
  expect(threads).toEqual(auto);
  for (const [name, inNode] of Object.entries(await useModels('serial'))) {
    const { accuracy, brierLoss, before, after } = auto[name];
    expect(accuracy).toBeGreaterThan(0.9);
    expectClose([accuracy, brierLoss], [inNode.accuracy, inNode.brierLoss]);
    expectClose(before, inNode.before);
    expect(after).toEqual(before);
  }
});

/** The gzipped kilobytes that a page fetches to predict with a saved booster, which it must get right. */
async function weighPredictingPage(bundler, annotate) {
  const mach = await mlts.machine(new mlts.GradientBoostingClassifier(), X, y).fit();
  const { result, fetched } = await open(bundler, PREDICTS, mach);
  expectClose(result, mach.predict(ROWS).pdf('virginica'));
  const kB = (files) => files.reduce((sum, file) => sum + gzipSync(file).length, 0) / 1000;
  const total = kB([...fetched.values()]);
  const model = kB([fetched.get('/model.mlts')]);
  await annotate(`${total} kB in ${fetched.size} requests, of which the model is ${model} kB`);
  return total;
}

it('loads a booster and predicts in under 100 kB, built by Vite', async ({ annotate }) => {
  expect(await weighPredictingPage(vite, annotate)).toBeLessThan(100);
});

it('loads a booster and predicts, split by esbuild', async ({ annotate }) => {
  await weighPredictingPage(esbuild('--splitting', '--minify'), annotate);
});

it('predicts with a forest of ml-random-forest, and says that training one needs Node', async () => {
  const Provided = await mlts.load('RandomForestClassifier', { pkg: 'ml-random-forest' });
  const mach = await mlts.machine(new Provided({ nTrees: 3 }), X, y).fit();
  const program = `
    import { loadIris, loadMachine, machine } from 'mlts';
    const { X, y } = loadIris();
    globalThis.result = loadMachine(new URL('model.mlts', location.href)).then(async (mach) => ({
      predicted: [...mach.predict(X).pdf('virginica')],
      refusal: await machine(mach.model, X, y).fit().catch((error) => error.message),
    }));`;
  const { result } = await open(esbuild(), program, mach);
  expectClose(result.predicted, mach.predict(X).pdf('virginica'));
  expect(result.refusal).toContain('train only in Node');
});
