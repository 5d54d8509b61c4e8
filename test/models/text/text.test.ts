import fc from 'fast-check';
import {
  accuracy,
  BernoulliNBClassifier,
  BM25Transformer,
  categorical,
  ComplementNBClassifier,
  CountTransformer,
  CV,
  evaluate,
  GaussianNBClassifier,
  LogisticClassifier,
  machine,
  MultinomialNBClassifier,
  OneHotEncoder,
  pipeline,
  table,
  TfidfTransformer,
} from 'mlts';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { isSparse, SparseTable } from '../../../src/data/tables/sparse-table.js';
import { Random } from '../../../src/support/random.js';
import { expectClose, expectError, expectRejection, fixture } from '../../helpers/expect.js';
import { takeWarnings } from '../../helpers/warnings.js';

const known = fixture('text');
const rowsOf = (X) =>
  Array.from({ length: X.nRows }, (_, i) => X.names.map((name) => X.column(name)[i]));
const transformed = async (model, X, fresh = X) => (await machine(model, X).fit()).transform(fresh);
const termsOf = async (text, options = {}) =>
  (await transformed(new CountTransformer(options), [text])).names;

describe('weights', () => {
  it.each([
    ['counts', new CountTransformer()],
    ['binary', new CountTransformer({ binary: true, lowercase: false })],
    [
      'ngrams',
      new CountTransformer({ minNgram: 2, maxNgram: 3, stopWords: ['Sat'], minDocFreq: 2 }),
    ],
    ['shares', new CountTransformer({ minDocFreq: 0.15, maxDocFreq: 0.5 })],
    ['limited', new CountTransformer({ maxTerms: 2, maxDocFreq: 12 })],
    ['tfidf', new TfidfTransformer()],
    [
      'sublinear',
      new TfidfTransformer({ sublinearTf: true, norm: 'l1', maxNgram: 2, minDocFreq: 3 }),
    ],
    ['raw', new TfidfTransformer({ smoothIdf: false, norm: 'none' })],
  ])('agree with scikit-learn to 1e-12: %s', async (name, model) => {
    const output = await transformed(model, known.texts.slice(0, 20), known.texts.slice(16));
    expect(output.names).toEqual(known[name].terms);
    expectClose(rowsOf(output), known[name].values, 1e-12);
  });

  it('of BM25 follow the formula, with unknown words counted in the length', async () => {
    const output = await transformed(new BM25Transformer(), ['a a b', 'b', 'b c'], ['a a b new']);
    const halfway = 1.2 * (0.25 + (0.75 * 4) / 2);
    const a = (Math.log(1 + 2.5 / 1.5) * 2 * 2.2) / (2 + halfway);
    const b = (Math.log(1 + 0.5 / 3.5) * 2.2) / (1 + halfway);
    expectClose(rowsOf(output), [a, b, 0], 1e-12);
  });
});

describe('terms', () => {
  it('are words of any script, in one normal form', async () => {
    expect(await termsOf('Café CAFE\u0301 ﬁn हिन्दी—Ωμέγα 😀')).toEqual([
      'café',
      'fin',
      'ωμέγα',
      'हिन्दी',
    ]);
    expect(await termsOf('in東京。')).toEqual(['in', '京', '東']);
  });

  it('are the same whether or not the rest of the text is ASCII', async () => {
    const same = fc.asyncProperty(fc.string(), async (text) => {
      expect(await termsOf(`a ${text} —`)).toEqual(await termsOf(`a ${text}`));
    });
    await fc.assert(same, { seed: 1, numRuns: 30 });
  });

  it('may be names that objects have', async () => {
    const output = await transformed(
      new CountTransformer(),
      ['__proto__ constructor __proto__'],
      ['valueOf __proto__'],
    );
    expect(Object.entries(output.toRows()[0])).toEqual([
      ['__proto__', 1],
      ['constructor', 0],
    ]);
  });

  it('follow stopWords and tokenPattern', async () => {
    expect(await termsOf('This is not the end', { stopWords: 'english' })).toEqual(['end', 'not']);
    expect(await termsOf('C++, c#', { tokenPattern: '[^\\s,]*' })).toEqual(['c#', 'c++']);
    expectError(
      () => new CountTransformer({ tokenPattern: '(' }),
      'INVALID_OPTION',
      /tokenPattern/,
    );
    expectError(() => new CountTransformer({ minNgram: 2 }), 'INVALID_OPTION', /Raise maxNgram/);
  });

  it('must exist', async () => {
    await expectRejection(termsOf('?!'), 'EMPTY_DATA', /no terms/);
    await expectRejection(
      transformed(new CountTransformer(), { x: [1] }),
      'SCITYPE_MISMATCH',
      /Textual/,
    );
    expect((await transformed(new CountTransformer(), { a: ['x'], b: [''] })).names).toEqual([
      'a__x',
    ]);
    expect(takeWarnings()).toEqual([expect.stringMatching(/'b' gives no terms/)]);
  });
});

describe('a table', () => {
  it('has its text replaced in place, its numbers carried, and missing text empty', async () => {
    const X = { n: [0, -2], title: ['b a', null], title__a: [3n, null], body: ['', 'a a'] };
    const output = await transformed(new CountTransformer(), X);
    expect(isSparse(output)).toBe(true);
    expect(output.names).toEqual(['n', 'title__a_', 'title__b', 'title__a', 'body__a']);
    expect(rowsOf(output)).toEqual([
      [0, 1, 1, 3, 0],
      [-2, 0, 0, NaN, 2],
    ]);
    expect(rowsOf(await transformed(new TfidfTransformer(), ['a'], [null]))).toEqual([[0]]);
  });

  it('with classes is sent to an encoder that keeps the text', async () => {
    const X = { text: ['a', 'b'], kind: categorical(['u', 'v']) };
    expectError(
      () => machine(new TfidfTransformer(), X),
      'SCITYPE_MISMATCH',
      /'kind'/,
      /OneHotEncoder/,
    );
    const output = await transformed(pipeline(new OneHotEncoder(), new TfidfTransformer()), X);
    expect(output.names).toEqual(['text__a', 'text__b', 'kind__u', 'kind__v']);
  });
});

describe('a pipeline on a wide vocabulary', () => {
  const random = new Random(1);
  const topics = Array.from({ length: 150 }, (_, i) => ['cats', 'dogs'][i % 2]);
  const rareWords = (topic) => Array.from({ length: 20 }, () => `${topic}${random.integer(2000)}`);
  const X = table({
    text: topics.map((topic) => [topic, ...rareWords(topic)].join(' ')),
    n: topics.map(() => 1),
  });
  const y = categorical(topics);
  const options = { resampling: new CV({ nFolds: 2 }), measures: [accuracy] };
  afterEach(() => vi.restoreAllMocks());

  it.each([
    MultinomialNBClassifier,
    BernoulliNBClassifier,
    ComplementNBClassifier,
    GaussianNBClassifier,
    LogisticClassifier,
  ])('never makes a dense column (%#)', async (Model) => {
    const columnAt = vi.spyOn(SparseTable.prototype, 'columnAt');
    const pipe = pipeline(new TfidfTransformer(), new Model());
    const evaluation = await evaluate(pipe, X, y, { ...options, acceleration: 'serial' });
    expect(evaluation.get(accuracy)).toBeGreaterThan(0.95);
    const mach = await machine(pipe, X, y).fit();
    expect([...mach.predictMode(X)]).toEqual(topics);
    expect(columnAt).not.toHaveBeenCalled();
    const output = await transformed(new TfidfTransformer(), X);
    expect(output.names.length).toBeGreaterThan(2000);
    output.column('n');
    expect(columnAt).toHaveBeenCalledOnce();
  });

  it('stays sparse on threads', async () => {
    // No spy reaches a worker. But each fold is 12,000 × 12,002, or over 1 GB if it were dense.
    const many = Array.from({ length: 24_000 }, (_, i) => ['cats', 'dogs'][i % 2]);
    const texts = many.map((topic, i) => `${topic} w${i}`);
    const pipe = pipeline(new CountTransformer(), new MultinomialNBClassifier());
    const profileAt = vi.spyOn(SparseTable.prototype, 'profileAt');
    const before = process.resourceUsage().maxRSS;
    const evaluation = await evaluate(pipe, { texts }, categorical(many), {
      ...options,
      acceleration: 'threads',
    });
    expect(evaluation.get(accuracy)).toBe(1);
    expect(profileAt, 'work in the calling thread').not.toHaveBeenCalled();
    expect(process.resourceUsage().maxRSS - before, 'kB').toBeLessThan(700_000);
  });
});
