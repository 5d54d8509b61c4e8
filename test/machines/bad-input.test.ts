import {
  categorical,
  ConstantClassifier,
  DecisionTreeClassifier,
  machine,
  Standardizer,
} from 'mlts';
import { describe, it } from 'vitest';
import { expectError, expectRejection } from '../helpers/expect.js';
import { recordingModels } from '../helpers/models.js';

const { Counter, Shifter } = recordingModels();
const model = new Counter();
const X = { a: [1, 2], b: [3, 4] };
const y = [1, 2];
const classes = categorical(['p', 'q']);
const classifier = new ConstantClassifier();

describe('binding', () => {
  it.each([
    ['no rows', [model, { a: [] }, []], 'EMPTY_DATA', ['no rows']],
    ['no records', [model, [], []], 'EMPTY_DATA', ['no rows']],
    ['no columns', [model, [{}, {}], y], 'EMPTY_DATA', ['no columns']],
    ['no data', [model], 'INVALID_DATA', ['needs data', 'machine(model, X, y)']],
    ['unequal lengths', [model, X, [1]], 'LENGTH_MISMATCH', ['X has 2 rows, but y has 1']],
    ['a short column', [model, { a: y, b: [1] }, y], 'LENGTH_MISMATCH', ["'b' has 1 row"]],
    ['NaN', [model, { a: y, b: [1, NaN] }, y], 'MISSING_VALUES', ["'b'", 'row 1', 'FillImputer']],
    ['Infinity', [model, { a: [-Infinity, 1] }, y], 'NON_FINITE_VALUES', ["'a'", 'row 0']],
    ['an infinite target', [model, X, [1, Infinity]], 'NON_FINITE_VALUES', ['The target']],
    ['no target', [model, X], 'MISSING_TARGET', ['unpack']],
    ['a gap in the target', [model, X, [1, null]], 'MISSING_VALUES', ['The target', 'row 1']],
    ['a needless target', [new Shifter(), X, y], 'INVALID_OPTION', ['takes no target']],
    [
      'text for classes',
      [classifier, X, ['p', 'q']],
      'SCITYPE_MISMATCH',
      ['coerce(y, Multiclass)'],
    ],
    ['numbers for classes', [classifier, X, y], 'SCITYPE_MISMATCH', ['coerce(y, Multiclass)']],
    ['a vector for a table', [model, y, y], 'SCITYPE_MISMATCH', ['X is a vector']],
    ['a table for a vector', [model, X, X], 'SCITYPE_MISMATCH', ['y.column(name)']],
    ['classes for numbers', [model, { c: classes }, y], 'SCITYPE_MISMATCH', ['ContinuousEncoder']],
    [
      'a text column',
      [new DecisionTreeClassifier(), { city: ['p', 'q'] }, classes],
      'SCITYPE_MISMATCH',
      ["coerce(X, { 'city': Multiclass })", "X.drop(['city'])"],
    ],
    ['a class for a model', [Counter, X, y], 'INVALID_OPTION', ['new Counter()']],
    ['a forgotten await', [model, Promise.resolve(X), y], 'INVALID_DATA', ['await']],
    ['few weights', [model, X, y, { weights: [1] }], 'LENGTH_MISMATCH', ['one weight a row']],
    ['a negative weight', [model, X, y, { weights: [1, -1] }], 'INVALID_DATA', ['weights[1]']],
    ['zero weights', [model, X, y, { weights: [0, 0] }], 'EMPTY_DATA', ['every weight is 0']],
    [
      'weights that cannot be used',
      [new Shifter(), X, undefined, { weights: y }],
      'UNSUPPORTED_OPERATION',
      ['does not support weights'],
    ],
    [
      'a class with no weight',
      [classifier, X, classes, { classWeights: { p: 1, r: 1 } }],
      'INVALID_OPTION',
      ["each of the levels 'p', 'q'"],
    ],
    ['an unknown option', [model, X, y, { weight: y }], 'INVALID_OPTION', ["mean 'weights'"]],
  ])('refuses %s', (_name, args, code, patterns) => {
    expectError(() => machine(...args), code, ...patterns);
  });
});

describe('fitting', () => {
  it.each([
    [{ rows: [2] }, 'INVALID_DATA', 'no row 2'],
    [{ rows: [] }, 'EMPTY_DATA', 'no rows'],
    [{ row: [0] }, 'INVALID_OPTION', "mean 'rows'"],
    [{ acceleration: 'gpu' }, 'INVALID_OPTION', "'threads'"],
    [{ signal: AbortSignal.abort() }, 'ABORTED', 'aborted'],
  ])('refuses %j', async (options, code, pattern) => {
    await expectRejection(machine(model, X, y).fit(options), code, pattern);
  });
});

describe('predicting', () => {
  it('needs a fit first', () => {
    expectError(() => machine(model, X, y).predict(X), 'NOT_FITTED', 'await mach.fit()');
  });

  it.each([
    [[{ a: 1, B: 2 }], 'UNKNOWN_COLUMN', /lacks the column 'b'.*mean 'B'/],
    [[{ a: 1, b: 'two' }], 'SCITYPE_MISMATCH', /'b' held numbers.*row 0 holds 'two'/],
    [[{ a: 1, b: null }], 'MISSING_VALUES', "'b'"],
    [[{ a: Infinity, b: 1 }], 'NON_FINITE_VALUES', "'a'"],
    [{ a: 1, b: 2 }, 'INVALID_DATA', '[row]'],
  ])('refuses %j', async (source, code, pattern) => {
    const mach = await machine(model, X, y).fit();
    expectError(() => mach.predict(source), code, pattern);
  });

  it('refuses a level that training did not have', async () => {
    const mach = await machine(new DecisionTreeClassifier(), { c: classes }, classes).fit();
    expectError(() => mach.predict([{ c: 'z' }]), 'UNSEEN_LEVEL', "'c'", "'z'", 'unseen option');
  });

  it('refuses an operation that the model lacks', async () => {
    const mach = await machine(new Standardizer(), X).fit();
    expectError(() => mach.predict(X), 'UNSUPPORTED_OPERATION', 'has no predict', 'transform');
  });
});
