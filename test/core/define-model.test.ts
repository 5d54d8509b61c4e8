import { inspect } from 'node:util';
import { children, Continuous, defineModel, fcollect, fmap, param, pipeline } from 'mlts';
import { machine, tableOf, vectorOf } from 'mlts';
import { describe, expect, it } from 'vitest';
import { reseeded, valueAtPath, withPaths } from '../../src/core/paths.js';
import { aString, listOf } from '../../src/core/rules.js';
import { clone, sameValue } from '../../src/core/walk.js';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';

const declaration = {
  name: 'Demo',
  kind: 'deterministic',
  doc: 'Predicts zero.',
  params: {
    maxDepth: param.integer({ default: Infinity, min: 1, doc: 'A depth.' }),
    rate: param.number({ default: 0.5, above: 0, max: 1, doc: 'A rate.' }),
    mode: param.choice({ values: ['a', 'b'], default: null, doc: 'A mode.' }),
    names: param.of(listOf(aString), { default: [], doc: 'Some names.' }),
    rng: param.seed(),
  },
  input: tableOf(Continuous),
  target: vectorOf(Continuous),
  fit: () => ({ fitted: {} }),
  predict: (_fitted, X) => new Float64Array(X.nRows),
};
const Demo = defineModel(declaration);
const { Counter, Shifter } = recordingModels();

describe('a model', () => {
  it('is a struct of its options alone, with defaults of its own', () => {
    const model = new Demo({ rate: 1, mode: undefined });
    expect({ ...model }).toEqual({ maxDepth: Infinity, rate: 1, mode: null, names: [], rng: 0 });
    expect(model.names).not.toBe(new Demo().names);
  });

  it.each([
    [{ max_depth: 2 }, "no option 'max_depth'. Did you mean 'maxDepth'?"],
    [{ maxDepth: 1.5 }, 'maxDepth must be a whole number ≥ 1, or Infinity, but it is 1.5'],
    [{ rate: 0 }, 'rate must be a number > 0 and ≤ 1, but it is 0'],
    [{ rate: NaN }, 'but it is NaN'],
    [{ rate: '0.5' }, "but it is '0.5'"],
    [{ rate: null }, 'but it is null'],
    [{ mode: 'c' }, "one of 'a', 'b', or null"],
    [{ names: [1] }, 'a list, each a string'],
    [JSON.parse('{ "__proto__": 1 }'), "no option '__proto__'"],
    [3, 'one object of names and values'],
  ])('refuses %j', (options, message) => {
    expectError(() => new Demo(options), 'INVALID_OPTION', 'Demo', message);
    expectError(() => new Demo().with(options), 'INVALID_OPTION', message);
  });

  it('is checked again at fit, also deep inside another', async () => {
    const model = pipeline({ demo: new Demo() });
    const mach = machine(model, { x: [1] }, [1]);
    model.demo.rate = 2;
    await expectRejection(mach.fit(), 'INVALID_OPTION', 'rate');
    Object.assign(model.demo, { rate: 1, rtae: 1 });
    await expectRejection(mach.fit(), 'INVALID_OPTION', "no option 'rtae'");
  });

  it('makes changed copies that share nothing with it', () => {
    const model = new Demo({ names: ['a'] });
    const copy = model.with({ rate: 0.1 });
    copy.names.push('b');
    expect(copy).toBeInstanceOf(Demo);
    expect([model.rate, model.names, copy.rate]).toEqual([0.5, ['a'], 0.1]);
  });

  it('prints its options, nested', () => {
    const model = pipeline({ shift: new Shifter(), demo: new Demo({ names: ['a'] }) });
    expect(inspect(model)).toBe(
      'Pipeline {\n  shift: Shifter { by: 1 },\n' +
        "  demo: Demo { maxDepth: Infinity, rate: 0.5, mode: null, names: ['a'], rng: 0 },\n}",
    );
  });
});

describe('a declaration', () => {
  it.each([
    [{ kind: 'supervised' }, 'kind must be one of'],
    [{ supportWeights: true }, "Did you mean 'supportsWeights'?"],
    [{ input: 'table' }, 'must be scitypes'],
    [{ iterationParameter: 'epochs' }, 'not one of its params'],
    [{ params: { k: 3 } }, "declare 'k'"],
    [{ params: { k: param.integer({ default: 0, min: 1, doc: '' }) } }, "default of 'k'"],
  ])('is refused with %j', (change, message) => {
    expectError(() => defineModel({ ...declaration, ...change }), 'INVALID_DECLARATION', message);
  });
});

describe('the structural walk', () => {
  const shared = new Shifter({ by: 2 });
  const model = pipeline({ first: shared, second: shared, last: new Demo({ rng: 7 }) });

  it('lists children, and collects a shared part once', () => {
    expect(children(shared)).toEqual([['by', 2]]);
    expect(fcollect(model)).toEqual([model, shared, model.last, []]);
  });

  it('maps leaves, and keeps shared parts shared', () => {
    const doubled = fmap((leaf, path) => (path.endsWith('.by') ? leaf * 2 : leaf), model);
    expect(doubled.first.by).toBe(4);
    expect(doubled.second).toBe(doubled.first);
    expect(shared.by).toBe(2);
  });

  it('compares by value, type and order', () => {
    const [a, b] = [new Shifter(), new Shifter({ by: 2 })];
    expect(sameValue(model, clone(model))).toBe(true);
    expect(sameValue(a, b)).toBe(false);
    expect(sameValue(a, { by: 1 })).toBe(false);
    expect(sameValue(pipeline({ a, b }), pipeline({ b, a }))).toBe(false);
  });

  it('reads and writes nested paths', () => {
    const changed = withPaths(model, { 'last.rate': 0.1 });
    expect([valueAtPath(changed, 'last.rate'), model.last.rate]).toEqual([0.1, 0.5]);
    expectError(() => valueAtPath(model, 'last.rat'), 'INVALID_OPTION', 'Pipeline.last', "'rate'");
  });

  it('reseeds every seed and nothing else', () => {
    expect(reseeded(model, 'member', 3).last.rng).toBe('7/member/3');
    expect(sameValue(reseeded(new Counter(), 1), new Counter())).toBe(true);
  });

  it('refuses a value that holds itself', () => {
    const loop = [];
    loop.push(loop);
    expectError(() => clone(loop), 'INVALID_OPTION', 'holds the value it belongs to');
  });
});
