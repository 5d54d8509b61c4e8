import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { loadMachine, parseCsv, table } from 'mlts';
import { afterAll, expect, it, onTestFinished, vi } from 'vitest';
import { main } from '../../src/cli/main.js';
import { shortList } from '../../src/cli/short-list.js';
import { readTarget } from '../../src/cli/target.js';
import * as chart from '../../src/plot/chart.js';
import { missingPeers } from '../../src/support/peers.js';

const folder = mkdtempSync(join(tmpdir(), 'mlts-cli-'));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, lines?) {
  const path = join(folder, name);
  if (lines) {
    writeFileSync(path, lines.join('\n'));
  }
  return path;
}

async function call(args, onNote = () => {}) {
  const [out, err] = [[], []];
  const note = (text) => {
    err.push(text);
    onNote();
  };
  const code = await main(args, { env: {}, print: (text) => out.push(text), note });
  return { code, out: out.join('\n'), err: err.join('\n') };
}

async function json(...args) {
  const { code, out, err } = await call([...args, '--json']);
  expect(code, err).toBe(0);
  return JSON.parse(out);
}

// Sorted by class. The grade decides the class, and the price follows the size.
const rows = Array.from({ length: 60 }, (_, i) => {
  const size = ((i * 7) % 30) + 0.5;
  const grade = i < 30 ? ['A', 'B'][i % 2] : '7';
  return `${i + 1},c-${i},note ${i},UK,${grade},${size},${2 * size},${i < 30 ? 0 : 1}`;
});
const shop = file('shop.csv', [
  'row,code,remark,land,grade,size,price,sold',
  ...rows,
  '61,c-61,note 61,UK,A,1.5,3,',
]);
const sold = [shop, '--target', 'sold'];

it('says what it leaves out, and why', async () => {
  const found = await json('schema', ...sold, '--drop', 'price');
  expect(found).toMatchObject({
    nRows: 60,
    nRowsLeftOut: 1,
    target: { task: 'classification', positive: 1 },
    features: [
      { name: 'grade', scitype: 'Multiclass(3)' },
      { name: 'size', scitype: 'Continuous' },
    ],
  });
  expect(found.leftOut.map(({ name, reason }) => `${name}: ${reason}`).join('\n')).toMatch(
    /^row: an identifier.*\ncode: an identifier.*\nremark: free text.*\nland: constant\nprice: named/,
  );
});

it('lets flags overrule what it infers', async () => {
  const found = await json('schema', ...sold, '--types', 'row=Count', '--task', 'regression');
  expect(found.features[0]).toEqual({ name: 'row', scitype: 'Count' });
  expect(found.target.task).toBe('regression');
  expect((await json('schema', ...sold, '--positive', '0')).target.positive).toBe(0);
});

it('names the flag that settles an ambiguous file', async () => {
  const days = file('days.csv', ['day,n', '01/02/2024,1', '03/04/2024,2']);
  expect((await call(['schema', days])).err).toContain("--date-order 'dmy'");
  expect((await call(['schema', days, '--date-order', 'dmy'])).out).toContain('ScientificDateTime');
  expect((await call(['schema', days, '--drop', 'day'])).code).toBe(0);
});

it('drops a column of lists', async () => {
  const lists = file('lists.jsonl', ['{"a":[1],"b":1.5}', '{"a":[2],"b":2}']);
  expect((await json('schema', lists, '--drop', 'a')).features).toHaveLength(1);
});

it('lists the models that suit the target', async () => {
  const { models } = await json('models', ...sold);
  expect(models.find(({ name }) => name === 'LogisticClassifier').adapted).toBe(true);
  expect(models.filter(({ name }) => /Regressor|Standardizer/.test(name))).toEqual([]);
  expect((await call(['models'])).out).toContain('Standardizer');
});

it('ranks a sorted file, and puts its notes in the report', async () => {
  const { ranking } = await json('compare', ...sold, '--folds', '2', '--report', file('r.html'));
  expect(ranking[0].measurement.auc).toBe(1);
  expect(ranking.at(-1)).toMatchObject({ name: 'ConstantClassifier', measurement: { auc: 0.5 } });
  expect(readFileSync(file('r.html'), 'utf8')).toMatch(/1 row with no target[^]*an identifier/);
});

it('scores by labels when a model gives no probabilities', async () => {
  const { measures } = await json('compare', ...sold, '--models', 'RidgeClassifier,LDA');
  expect(measures[0]).toBe('accuracy');
});

it('skips what is slow on many rows', () => {
  const x = Float64Array.from({ length: 20_001 }, (_, i) => i / 2);
  const problem = { X: table({ x }), target: readTarget('y', x, { isDeclared: false }) };
  expect(shortList(problem as never).skipped.map(({ name }) => name)).toEqual(['KNNRegressor']);
});

it('says what to install for a report before it trains', async () => {
  const absent = missingPeers('mlts/plot', ['linkedom'], new Error("Cannot find 'linkedom'"));
  const spy = vi.spyOn(chart, 'requireCharts').mockRejectedValue(absent);
  onTestFinished(() => spy.mockRestore());
  const result = await call(['compare', ...sold, '--report', file('none.html')]);
  expect(result).toEqual({ code: 1, out: '', err: `mlts: ${absent.message}` });
  expect(existsSync(file('none.html'))).toBe(false);
});

it('predicts in the types of training, whatever the other columns hold', async () => {
  const model = file('tree.mlts');
  const options = ['--model', 'DecisionTreeClassifier', '--set', 'maxDepth=2', '--drop', 'price'];
  await json('train', ...sold, ...options, '--out', model);
  expect((await loadMachine(model)).model).toMatchObject({ model: { maxDepth: 2 } });

  const fresh = file('fresh.csv', ['size,day,grade,id', '3,01/02/2024,7,007']);
  const { out } = await call(['predict', model, fresh, '--keep', 'id']);
  expect(out).toBe('id,prediction,p(0),p(1)\n007,1,0,1');

  const odd = await json('predict', model, file('odd.csv', ['size,grade', '3,Z', ',?', '1,A']));
  expect(odd.predictions[2].prediction).toBe(0);
  expect(odd.warnings).toEqual([expect.stringContaining("in 1 row: 'Z'")]);
  const narrow = await call(['predict', model, file('narrow.csv', ['size', '3'])]);
  expect([narrow.code, narrow.err]).toEqual([1, expect.stringContaining("'grade'")]);
});

it('trains the winner when no model is named', async () => {
  const [model, out] = [file('best.mlts'), file('out.csv')];
  const trained = await json('train', shop, '--target', 'price', '--out', model);
  expect(trained.model).toBe('RidgeRegressor');
  await json('predict', model, shop, '--out', out);
  const predictions = parseCsv(readFileSync(out, 'utf8')).column('prediction');
  expect(predictions).toHaveLength(61);
  expect(predictions.at(2)).toBeCloseTo(29, 0);
});

const train = ['train', ...sold, '--out', file('x.mlts')];
it.each([
  [['compare', shop], 2, /--target is missing/],
  [['compare', shop, '--target', 'sould'], 1, /Did you mean 'sold'/],
  [['compare', shop, '--target', 'remark'], 1, /61 distinct values/],
  [['compare', shop, '--target', 'land'], 1, /only the value 'UK'/],
  [['compare', ...sold, '--models', 'RidgeRegressor'], 2, /does not suit/],
  [['compare', ...sold, '--report', shop], 2, /replace an input/],
  [['schema', shop, '--types', 'size=Continous'], 2, /Did you mean 'Continuous'/],
  [['train', ...sold, '--out', file('no/x.mlts')], 1, /Cannot write/],
  [[...train, '--model', 'KNNClassifier', '--set', 'k=-1'], 2, /k must be/],
  [['predict', shop, shop], 1, /mlts: /],
])('refuses case %#', async (args, code, message) => {
  const result = await call([...args, '--json']);
  expect(result).toEqual({ code, out: '', err: expect.stringMatching(message) });
});

it('stops on Ctrl-C, and writes nothing', async () => {
  const before = process.listeners('SIGINT');
  const interrupt = () =>
    process
      .listeners('SIGINT')
      .filter((listener) => !before.includes(listener))
      .forEach((listener) => listener('SIGINT'));
  expect(await call(train, interrupt)).toMatchObject({ code: 130, out: '' });
  expect(existsSync(file('x.mlts'))).toBe(false);
  expect(process.listeners('SIGINT')).toEqual(before);
});
