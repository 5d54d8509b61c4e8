import {
  Continuous,
  DecisionTreeRegressor,
  defineModel,
  evaluate,
  load,
  machine,
  matching,
  models,
  Random,
  RidgeRegressor,
  table,
  tableOf,
  vectorOf,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { loaders } from '../../src/registry/generated/loaders.js';
import { checksumOf } from '../../src/support/checksum.js';
import { isTypedArray } from '../../src/support/values.js';
import { quietly } from '../../src/testing/subject.js';

const N = 40;
const CHANGED = /Float64Array of column 'b' has changed.*table\(X\)/;

function sample() {
  const random = new Random(3);
  const draw = () => new Float64Array(N).map(() => 1 + random.uniform());
  const X = { a: draw(), b: draw(), c: draw() };
  return { X, y: X.a.map((a, i) => a + X.b[i]) };
}

/** Whether anything that `value` holds, however deep, lies in one of the columns. */
function holdsAny(value, columns) {
  const buffers = new Set(Object.values(columns).map((column) => column.buffer));
  const found = new Set([value]);
  for (const part of found) {
    if (isTypedArray(part) && buffers.has(part.buffer)) {
      return true;
    }
    if (typeof part === 'object' && part && !isTypedArray(part)) {
      (part instanceof Map ? [...part.values()] : Object.values(part)).forEach((x) => found.add(x));
    }
  }
  return false;
}

describe("a machine on the caller's Float64Arrays", () => {
  it('learns what it learns from a copy', async () => {
    const { X, y } = sample();
    const borrowed = await machine(new RidgeRegressor(), X, y).fit();
    const copied = await machine(new RidgeRegressor(), table(X), y).fit();
    expect(borrowed.fittedParams()).toEqual(copied.fittedParams());
    expect(borrowed.predict(X)).toEqual(copied.predict(table(X)));
  });

  it('refuses to train after a change, and keeps its last fit', async () => {
    const { X, y } = sample();
    const mach = await machine(new RidgeRegressor(), X, y).fit();
    const before = mach.predict(sample().X);
    X.b[N - 1] = NaN;
    mach.model.lambda = 5;
    await expect(mach.fit()).rejects.toThrow(CHANGED);
    await expect(evaluate(mach)).rejects.toThrow(CHANGED);
    expect(() => mach.predictRows([0])).toThrow(CHANGED);
    expect(mach.predict(sample().X)).toEqual(before);
  });

  it('notices a change during training', async () => {
    const { X, y } = sample();
    const mach = machine(new DecisionTreeRegressor(), X, y);
    const training = mach.fit();
    X.b.reverse();
    await expect(training).rejects.toThrow(CHANGED);
    expect(mach.state).toBe(0);
    X.b.reverse();
    await expect(mach.fit()).rejects.toThrow(CHANGED);
  });

  it('leaves an evaluation no way to read changed values', async () => {
    const { X, y } = sample();
    const evaluation = await evaluate(new RidgeRegressor(), X, y);
    const mach = await machine(new RidgeRegressor(), table(X), y).fit();
    X.b.reverse();
    expect(() => mach.predict(evaluation.state.outOfFold.data.X)).toThrow(CHANGED);
  });

  it('is not bound to them through table', async () => {
    const { X, y } = sample();
    const mach = machine(new RidgeRegressor(), table(X), y);
    X.b.fill(NaN);
    expect((await mach.fit()).predictRows([0])[0]).toBeGreaterThan(2);
  });

  it("gives a model of the user's own columns that it may keep", async () => {
    const Keeper = defineModel({
      name: 'Keeper',
      kind: 'deterministic',
      doc: 'Keeps a column.',
      params: {},
      input: tableOf(Continuous),
      target: vectorOf(Continuous),
      fit: (_, { X }) => ({ fitted: X.column('b') }),
      predict: (_, X) => X.column('a'),
    });
    const { X, y } = sample();
    const mach = await machine(new Keeper(), X, y).fit();
    expect(mach.fittedParams()).toEqual(X.b);
    expect(holdsAny([mach.fittedParams(), mach.predict(X)], X)).toBe(false);
    expect(holdsAny({ deep: [X.b.subarray(1)] }, X)).toBe(true);
  });

  const { X, y } = sample();
  const targets = { numbers: y, classes: Array.from(y, (value) => value > 3), none: undefined };
  for (const [kind, target] of Object.entries(targets)) {
    it(`shares no memory with them in any model, with a target of ${kind}`, async () => {
      const entries = models(matching(X, target)).filter(
        ({ packageName, name, isWrapper, kind, tags }) =>
          Object.hasOwn(loaders, `${packageName}/${name}`) &&
          !isWrapper &&
          kind !== 'static' &&
          !tags.includes('text'),
      );
      expect(entries.length).toBeGreaterThan(15);
      for (const entry of entries.filter(({ targetInFit }) => target || !targetInFit)) {
        const fresh = new (await load(entry))();
        const model = 'epochs' in fresh ? fresh.with({ epochs: 1 }) : fresh;
        const mach = await machine(model, X, target).fit({ verbosity: -1 });
        const operations = ['predict', 'transform'].filter((op) => entry.operations.includes(op));
        const outputs = quietly(() => operations.map((operation) => mach[operation](X)));
        expect(holdsAny([mach.requireFit('test'), outputs], X), entry.name).toBe(false);
      }
    });
  }
});

describe('checksumOf', () => {
  it('tells apart arrays that sums would not', () => {
    const base = Float64Array.from({ length: 1001 }, (_, i) => i % 7);
    const variants = [
      base,
      base.map((x) => -x),
      base.map((x) => 2 * x),
      base.toSorted(),
      base.toReversed(),
      base.with(1000, 9),
      base.with(1, 2).with(2, 1),
      base.with(1, 3).with(3, 1),
      base.subarray(1),
    ];
    expect(new Set(variants.map(checksumOf)).size).toBe(variants.length);
    expect(checksumOf(base.slice())).toBe(checksumOf(base));
  });
});
