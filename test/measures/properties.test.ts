import fc from 'fast-check';
import * as mlts from 'mlts';
import { describe, it } from 'vitest';
import { expectClose } from '../helpers/expect.js';
import { scored } from './helpers.js';

const row = fc.record({
  score: fc.integer({ min: 0, max: 8 }).map((k) => k / 8),
  label: fc.integer({ min: 0, max: 1 }),
  weight: fc.integer({ min: 0, max: 3 }),
});
const anchors = [
  { score: 0.25, label: 0, weight: 1 },
  { score: 0.75, label: 1, weight: 2 },
];
const samples = fc.array(row, { maxLength: 12 }).map((rows) => [...rows, ...anchors]);
const check = (property) => fc.assert(fc.property(samples, property), { seed: 1, numRuns: 8 });

function setsFor(measure, rows) {
  const scores = rows.map(({ score }) => score);
  if (measure === mlts.setSize) {
    return new mlts.LabelSetVector(scored(scores), { minProbability: 0.3, coverage: 0.9 });
  }
  const prediction = Float64Array.from(scores);
  const [lower, upper] = [prediction.map((x) => x - 0.3), prediction.map((x) => 2 * x)];
  return new mlts.IntervalVector({ prediction, lower, upper, coverage: 0.9 });
}

/** The arguments that suit `measure`, made of these rows. */
function argumentsFor(measure, rows): [never, never] {
  const labels = rows.map(({ label }) => label);
  if (measure.predictionKind === 'set') {
    return [setsFor(measure, rows), labels] as [never, never];
  }
  if (measure.predictionKind === 'distribution') {
    return [scored(rows.map(({ score }) => score)), labels] as [never, never];
  }
  const pair = [rows.map(({ score }) => Math.round(score) + 1), labels.map((label) => label + 1)];
  const isTable = measure.name.startsWith('multitarget');
  return pair.map((side) => (isTable ? { a: side, b: pair[1] } : side)) as [never, never];
}

function numbersOf(value) {
  return typeof value === 'number' ? value : (value.counts ?? Object.values(value));
}

describe('every measure', () => {
  it('treats weights as repeats, whatever the order of the rows', () => {
    const ours = mlts.measures(
      (measure) => mlts[measure.name] === measure && measure.supportsWeights,
    );
    check((rows) => {
      const repeated = rows.flatMap((item) => Array(item.weight).fill(item)).reverse();
      const weights = rows.map(({ weight }) => weight);
      for (const measure of ours) {
        const weighted = measure(...argumentsFor(measure, rows), { weights });
        expectClose(numbersOf(weighted), numbersOf(measure(...argumentsFor(measure, repeated))));
      }
    });
  });
});

describe('auc', () => {
  it('is the share of pairs that are ranked right', () => {
    check((rows) => {
      const of = (label) => rows.filter((item) => item.label === label);
      const wins = of(1).flatMap((p) => of(0).map((n) => (1 + Math.sign(p.score - n.score)) / 2));
      expectClose(
        mlts.auc(...argumentsFor(mlts.auc, rows)),
        wins.reduce((a, b) => a + b) / wins.length,
      );
    });
  });
});
