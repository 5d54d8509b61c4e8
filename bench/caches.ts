// npm run bench:caches
// Times some work with each cache on and off, to show that it earns its place. The library has no
// such switch, so this bundles a copy in which the two kinds of cache ask a global first.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { sha256 } from '@noble/hashes/sha256';
import { checksumOf } from '../src/support/checksum.js';
import { duration } from './format.js';

const BUNDLE = resolve('.cache/bench/switchable.js');
const ROUNDS = 5;

const SWITCHES = {
  'derived.ts': [
    '  const values = cached(',
    'derive.name.replace(/\\d+$/, "")',
    'derive(owner, ...more)',
  ],
  'work-cache.ts': ['    const topics = cached(', 'topic.replace(/ \\d+$/, "")', 'make()'],
};

function withSwitch({ path }) {
  const [line, name, uncached] = SWITCHES[path.split(/[\\/]/).at(-1)];
  const text = readFileSync(path, 'utf8');
  if (!text.includes(line)) {
    throw new Error(`${path} has changed: say anew where its switch goes.`);
  }
  const contents = text.replace(
    line,
    () => `if (globalThis.cacheOff === ${name}) return ${uncached};\n${line}`,
  );
  return { contents, loader: 'ts' as const };
}

await build({
  entryPoints: ['src/index.ts'],
  outfile: BUNDLE,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  conditions: ['mlts-source'],
  plugins: [
    { name: 'switch', setup: (b) => b.onLoad({ filter: /(derived|work-cache)\.ts$/ }, withSwitch) },
  ],
});
const m = await import(BUNDLE);

const serial = { acceleration: 'serial', verbosity: -1 };
const draw = (n, value) => Array.from({ length: n }, (_, i) => value(i));
const numbers = m.makeRegression({ n: 30_000, p: 20 });
const few = m.makeRegression({ n: 2000, p: 20 });
const signs = Array.from(few.y, (y) => y > 0);
const random = new m.Random(1);
const texts = draw(3000, () => draw(30, () => `w${random.integer(20_000)}`).join(' '));
const topics = draw(3000, (i) => i % 2 === 0);

const fitting =
  (model, options = serial) =>
  () =>
    m.machine(model, numbers.X, numbers.y).fit(options);

function searching(model, path, values, more = {}) {
  const range = m.range(model, path, { values });
  return new m.TunedModel({ model, range, tuning: new m.Grid(), trainBest: false, ...more });
}

async function singleRows(model, X, y, row, count = 300) {
  const mach = await m.machine(model, X, y).fit(serial);
  return () => draw(count, () => mach.predict(row));
}

const Scaled = m.defineComposite({
  name: 'Scaled',
  kind: 'deterministic',
  doc: 'Scales, then fits a line.',
  params: {},
  network(_, { X, y }) {
    const W = m.machine(new m.Standardizer(), X).transform(X);
    return { predict: m.machine(new m.RidgeRegressor(), W, y).predict(W) };
  },
});

const row = few.X.toRows().slice(0, 1);
const rates = draw(8, (i) => 0.05 * (i + 1));
const scaledRidge = m.pipeline({ scale: new m.RobustScaler(), ridge: new m.RidgeRegressor() });
const booster = new m.GradientBoostingRegressor({ nRounds: 5 });
const ofText = m.pipeline(new m.TfidfTransformer(), new m.GaussianNBClassifier());
const manyLevels = { city: m.categorical(draw(2000, (i) => `c${i}`)) };
const oneByOne = {
  tuning: new m.TPE(),
  n: 24,
  range: m.range(booster, 'learningRate', { lower: 0.05, upper: 0.5 }),
  resampling: new m.CV({ nFolds: 4 }),
};
const sequential = new m.TunedModel({ model: booster, trainBest: false, ...oneByOne });

const oneText = await singleRows(ofText, texts, topics, texts.slice(0, 1));
const onePiped = await singleRows(
  m.pipeline(new m.Standardizer(), new m.GradientBoostingRegressor()),
  few.X,
  few.y,
  row,
  10_000,
);

const loaded = await m.deserialize(
  m.serialize(
    await m
      .machine(m.pipeline(new m.Standardizer(), new m.GradientBoostingRegressor()), few.X, few.y)
      .fit(),
  ),
);

/** The name of each cache, the work that it serves, and that work. */
const CASES = [
  [
    'prepared',
    'evaluate, a tree of depth 4',
    () => m.evaluate(new m.DecisionTreeRegressor({ maxDepth: 4 }), numbers.X, numbers.y, serial),
  ],
  ['fold', 'A search behind a scaler', fitting(searching(scaledRidge, 'ridge.lambda', rates))],
  ['training', 'The same', fitting(searching(scaledRidge, 'ridge.lambda', rates))],
  ['bins', 'A search over a booster', fitting(searching(booster, 'learningRate', rates))],
  [
    'growers',
    'A forest of depth 3',
    fitting(new m.RandomForestRegressor({ nTrees: 50, maxDepth: 3 })),
  ],
  ['packed job', 'A TPE search on threads', fitting(sequential, { acceleration: 'threads' })],
  ['currentTraits', '10,000 single rows, a pipeline and booster', onePiped],
  ['join', 'The same', onePiped],
  ['stagesOf', 'The same', onePiped],
  ['stagesOf', 'The same, from a saved file', () => draw(10_000, () => loaded.predict(row))],
  ['restore', '300 single rows, a network', await singleRows(new Scaled(), few.X, few.y, row)],
  [
    'voterOf',
    '300 single rows, AdaBoost',
    await singleRows(new m.AdaBoostClassifier(), few.X, signs, row),
  ],
  [
    'codeMap',
    '300 single rows, 2,000 levels',
    await singleRows(booster, manyLevels, few.y, [{ city: 'c7' }]),
  ],
  ['partReaders', '300 single texts, TF-IDF and naive Bayes', oneText],
  ['frozenNames', 'The same', oneText],
  ['checkedNames', 'The same', oneText],
  ['scoringOf', 'The same', oneText],
];

async function secondsOf(work, cacheOff) {
  Object.assign(globalThis, { cacheOff });
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

console.log('| Cache | Work | On | Off | Off ÷ on |\n| --- | --- | --- | --- | --- |');
for (const [cache, title, work] of CASES) {
  const times = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    times[0].push(await secondsOf(work, undefined));
    times[1].push(await secondsOf(work, cache));
  }
  const [on, off] = times.map((list) => list.sort((a, b) => a - b)[ROUNDS >> 1]);
  console.log(
    `| ${cache} | ${title} | ${duration(on)} | ${duration(off)} | ${(off / on).toFixed(1)} |`,
  );
}

const bytes = new Uint8Array(16e6).map((_, i) => i);
for (const hash of [checksumOf, sha256]) {
  const times = [];
  for (let round = 0; round < ROUNDS; round++) {
    times.push(await secondsOf(() => hash(bytes), undefined));
  }
  console.log(
    `${hash === sha256 ? 'SHA-256' : 'The checksum'} of 16 MB: ${duration(Math.min(...times))}`,
  );
}
