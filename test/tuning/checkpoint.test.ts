import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  CV,
  DecisionTreeClassifier,
  evaluate,
  loadIris,
  machine,
  mae,
  RandomSearch,
  range,
  TPE,
  TunedModel,
} from 'mlts';
import { afterEach, beforeEach, expect, it } from 'vitest';
import { expectRejection } from '../helpers/expect.js';
import { probe, search, stated, X, y } from './helpers.js';

let folder;
let checkpoint;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'mlts-search-'));
  checkpoint = join(folder, 'search.jsonl');
});
afterEach(() => rmSync(folder, { recursive: true }));

const countLines = () => readFileSync(checkpoint, 'utf8').trimEnd().split('\n').length;

function setUp() {
  const { model, fits } = probe();
  return {
    fits,
    options: { model, range: range(model, 'a', { lower: 0, upper: 1 }), n: 3, checkpoint },
  };
}

it('resumes from a checkpoint of the first release', async () => {
  copyFileSync('test/golden/checkpoint-1.jsonl', checkpoint);
  const { X: features, y: species } = loadIris();
  const model = new DecisionTreeClassifier();
  const tuned = new TunedModel({
    model,
    range: range(model, 'maxDepth', { lower: 1, upper: 5 }),
    resampling: new CV({ nFolds: 3, rng: 1 }),
    n: 3,
    checkpoint,
  });
  await machine(tuned, features, species).fit();
  expect(readFileSync(checkpoint, 'utf8')).toBe(
    readFileSync('test/golden/checkpoint-1.jsonl', 'utf8'),
  );
});

it('resumes the search of a killed process', async () => {
  const child = spawnSync(process.execPath, ['test/tuning/killed-search.js', checkpoint]);
  expect(child.status, String(child.stderr)).not.toBe(0);
  expect(countLines()).toBe(6);
  const iris = loadIris();
  const tuned = new TunedModel({
    model: new DecisionTreeClassifier(),
    tuning: new TPE({ nStartup: 4 }),
  });
  const historyOf = async (model) => (await machine(model, iris.X, iris.y).fit()).report().history;
  expect(await historyOf(tuned.with({ checkpoint }))).toEqual(await historyOf(tuned));
  expect(countLines()).toBe(11);
});

it('evaluates again only what a cut or a changed digit has spoilt', async () => {
  const { fits, options } = setUp();
  const { history } = await search(options);
  const whole = readFileSync(checkpoint, 'utf8');
  const damaged = [
    [whole.slice(0, -20), 1],
    [whole.slice(0, 30), 3],
    [whole.replace('"loss":"0', '"loss":"9'), 1],
  ];
  for (const [text, nLost] of damaged) {
    writeFileSync(checkpoint, text);
    fits.length = 0;
    expect((await search(options)).history).toEqual(history);
    await search(options);
    expect(fits).toHaveLength(nLost);
  }
});

it('refuses the file of another search, and leaves a foreign file as it is', async () => {
  const { options } = setUp();
  await search(options);
  const changes = {
    model: { model: options.model.with({ b: 1 }) },
    ranges: { range: options.range.with({ upper: 2 }) },
    strategy: { tuning: new RandomSearch({ rng: 5 }) },
    measures: { measure: mae },
    folds: { resampling: new CV() },
  };
  for (const [part, change] of Object.entries(changes)) {
    await expectRejection(
      search({ ...options, ...change }),
      'INVALID_FILE',
      `differs in: ${part}.`,
    );
  }
  const otherData = machine(new TunedModel({ ...options, measure: stated }), X, y.with(3, 1));
  await expectRejection(otherData.fit(), 'INVALID_FILE', 'differs in: data.');
  writeFileSync(checkpoint, 'a,b');
  await expectRejection(search(options), 'INVALID_FILE', /not a checkpoint/);
  expect(readFileSync(checkpoint, 'utf8')).toBe('a,b');
  await expectRejection(
    search({ ...options, checkpoint: join(folder, 'no', 'file') }),
    'IO_FAILED',
  );
});

it('keeps the searches of outer folds apart', async () => {
  const { fits, options } = setUp();
  const nested = () =>
    evaluate(new TunedModel(options), X, y, { resampling: new CV({ nFolds: 2 }) });
  const { perFold } = await nested();
  expect(readdirSync(folder)).toHaveLength(2);
  fits.length = 0;
  expect((await nested()).perFold).toEqual(perFold);
  expect(fits).toHaveLength(2);
});
