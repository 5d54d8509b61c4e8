import {
  BorderlineSMOTE,
  categorical,
  Continuous,
  ENNUndersampler,
  machine,
  RandomOversampler,
  RandomWalkOversampler,
  ROSE,
  SMOTE,
  SMOTENC,
  table,
  TomekUndersampler,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { mean, sumOfSquares } from '../../../src/numerics/statistics/statistics.js';
import { expectClose, fixture } from '../../helpers/expect.js';

const truth = fixture('imbalance');
const X = table(truth.X);
const y = categorical(truth.y);
/** About 44,000 new rows of the smallest class. */
const ratios = { 2: 400 };

function newColumns(model, features = X) {
  const [Xnew] = machine(model).transform(features, y);
  return Xnew.names.map((name) => Float64Array.from(Xnew.column(name)).subarray(y.length));
}

function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return mean(a.map((value, i) => (value - meanA) * (b[i] - meanB)));
}

function expectMoments(columns, wanted) {
  const p = columns.length;
  expectClose(
    columns.map((column) => mean(column)),
    wanted.mean.slice(0, p),
    0.025,
  );
  expectClose(
    columns.map((a) => columns.map((b) => covariance(a, b))),
    wanted.covariance.slice(0, p).map((row) => row.slice(0, p)),
    0.03,
  );
}

describe('the rows that imbalanced-learn keeps', () => {
  const twoClasses = categorical(truth.y.map((code) => code > 0));
  it.each([
    ['tomek', new TomekUndersampler(), y],
    ['tomekAll', new TomekUndersampler({ ratios: 0 }), y],
    ['ennAll', new ENNUndersampler({ k: 3, keepCondition: 'all', ratios: { 0: 0, 1: 0 } }), y],
    ['ennMode', new ENNUndersampler(), twoClasses],
  ])('%s', (name, model, target) => {
    const [Xnew, ynew] = machine(model).transform(X, target);
    expect(truth[name].length).toBeLessThan(y.length);
    expect(Xnew.toRows()).toEqual(X.selectRows(truth[name]).toRows());
    expect(ynew).toEqual(target.selectRows(truth[name]));
  });
});

describe("the mean and covariance of imbalanced-learn's new rows", () => {
  it.each([
    ['random', new RandomOversampler({ ratios })],
    ['rose', new ROSE({ ratios })],
    ['smote', new SMOTE({ ratios })],
    ['borderline', new BorderlineSMOTE({ ratios })],
  ])('%s', (name, model) => expectMoments(newColumns(model), truth[name]));

  it('smotenc', () => {
    const mixed = X.withColumn('colour', categorical(truth.colour));
    expectMoments(newColumns(new SMOTENC({ ratios }), mixed), truth.smotenc);
  });
});

it('BorderlineSMOTE starts from the rows that imbalanced-learn finds in danger', () => {
  const { origins } = machine(new BorderlineSMOTE({ ratios: { 2: 5 } })).transform(X, y);
  const starts = new Set(origins.subarray(y.length));
  expect(truth.danger.length).toBeLessThan(20);
  expect([...starts].sort((a, b) => a - b)).toEqual(truth.danger);
});

it('SMOTE puts each new row on a segment to one of the k nearest of its class', () => {
  const { 0: Xnew, 1: ynew, origins } = machine(new SMOTE({ k: 3 })).transform(X, y);
  const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  expect(ynew.length).toBe(330);
  for (let row = y.length; row < ynew.length; row++) {
    const point = Xnew.names.map((name) => Xnew.column(name).at(row));
    const start = truth.X[origins[row]];
    const detours = truth.X.filter((other, i) => truth.y[i] === ynew.at(row) && other !== start)
      .sort((a, b) => distance(a, start) - distance(b, start))
      .slice(0, 3)
      .map((end) => distance(start, point) + distance(point, end) - distance(start, end));
    expect(Math.min(...detours)).toBeLessThan(1e-12);
  }
});

it('RandomWalkOversampler steps by σ / √m, and draws levels by their frequency alone', () => {
  const own = truth.y.flatMap((code, row) => (code === 2 ? [row] : []));
  const x = X.column('x1', Continuous);
  const isHigh = Array.from(x, (value) => value > 0.5);
  const model = new RandomWalkOversampler({ ratios });
  const { 0: Xnew, origins } = machine(model).transform({ x, isHigh }, y);
  const starts = origins.subarray(y.length);
  const moved = Xnew.column('x', Continuous).subarray(y.length);
  const steps = moved.map((value, i) => value - x[starts[i]]);
  const variance = sumOfSquares(own.map((row) => x[row])) / own.length;
  expectClose(mean(steps), 0, 0.005);
  expectClose(covariance(steps, steps) / (variance / own.length), 1, 0.03);
  const drawn = Float64Array.from(Xnew.column('isHigh'), Number).subarray(y.length);
  expectClose(mean(drawn), mean(own.map((row) => Number(isHigh[row]))), 0.01);
  expectClose(covariance(drawn, moved), 0, 0.01);
});
