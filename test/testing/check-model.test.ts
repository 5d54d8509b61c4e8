import { inspect } from 'node:util';
import {
  categorical,
  Continuous,
  Count,
  defineWrapper,
  Finite,
  Multiclass,
  Missing,
  MltsError,
  param,
  table,
  tableOf,
  Textual,
  vectorOf,
} from 'mlts';
import { checkModel } from 'mlts/testing';
import { describe, expect, it } from 'vitest';
import { aFunction } from '../../src/core/rules.js';
import { warn } from '../../src/support/logger.js';
import { expectRejection } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';
import {
  classifier,
  FAULTS,
  iterative,
  labeller,
  regressor,
  resampler,
  transformer,
} from './faulty-models.js';

const passed = (result) => result.checks.filter((c) => c.status === 'passed').map((c) => c.name);

describe('faulty models', () => {
  it.each(FAULTS)('%s: catches %s', async (check, _, type, pattern) => {
    const error = await checkModel(type).catch((thrown) => thrown);
    expect(error.code).toBe('CHECK_FAILED');
    const line = error.message.split('\n').find((text) => text.startsWith(`- ${check}: `));
    expect(line, error.message).toMatch(pattern);
  });

  it('there is one for every check', async () => {
    const { checks } = await checkModel(regressor({}));
    expect(new Set(FAULTS.map(([check]) => check))).toEqual(new Set(checks.map((c) => c.name)));
  });

  it('one error names every failed check, and no other', async () => {
    const type = regressor({
      supportsWeights: true,
      fit: () => ({ fitted: { mean: 1 }, report: new Map() }),
    });
    const { message } = await checkModel(type).catch((thrown) => thrown);
    expect(message.split('\n').map((line) => line.split(':')[0])).toEqual([
      'Regressor failed 2 checks',
      '- fitted and report are plain data',
      '- uneven weights change the fit',
    ]);
  });
});

describe('sound models', () => {
  const textCounter = transformer({
    input: vectorOf(Textual),
    output: tableOf(Count),
    transform: (_, text) => table({ n: Int32Array.from(text, (x) => x.split(' ').length) }),
    fit: () => ({ fitted: {} }),
    traits: () => ({ operations: ['transform'] }),
  });
  const multitarget = regressor({
    target: tableOf(Continuous),
    fit: (_, { y }) => ({ fitted: y.toRows()[0] }),
    predict: (row, X) =>
      table(
        Object.fromEntries(
          Object.entries(row).map(([name, y]) => [name, new Float64Array(X.nRows).fill(y)]),
        ),
      ),
  });

  it.each([
    ['a weighted regressor', regressor({ supportsWeights: true }), 'weights of 1 equal none'],
    ['a count regressor', regressor({ target: vectorOf(Count) }), 'one or two rows'],
    ['a multitarget regressor', multitarget, 'each row stands alone'],
    ['a classifier', classifier({}), 'an absent class'],
    ['a two-class model', classifier({ target: vectorOf(Finite(2)) }), 'plain JSON rows'],
    ['a transformer', transformer({}), 'inverseTransform'],
    ['a text model', textCounter, 'the declared output scitype'],
    ['a model with only a report', labeller({}), 'a fit on some rows learns from no others'],
    ['a resampler', resampler({}), 'an absent class'],
    ['a model of a billion rounds', iterative({}), 'a warm restart equals a cold fit'],
  ])('%s passes', async (_, type, check) => {
    expect(passed(await checkModel(type))).toContain(check);
  });

  it('a wrapper may keep fits, and the functions among its options', async () => {
    const Wrapper = defineWrapper({ name: 'Wrapper', doc: 'Wraps a model.' });
    const params = {
      nRounds: param.integer({ doc: 'Rounds.', default: 1e9 }),
      hook: param.of(aFunction(), { doc: 'Any function.' }),
    };
    const model = new Wrapper({ model: new (iterative({ params }))({ hook: () => 1 }) });
    expect(passed(await checkModel(model))).toContain('a warm restart equals a cold fit');
    expect(model.model.nRounds).toBe(1e9);
  });

  it('a clear refusal of degenerate data passes, and warnings are silent', async () => {
    const type = regressor({
      fit(_, { X }, context) {
        context.warn('In training.');
        if (X.nRows < 10) {
          throw new MltsError('INVALID_DATA', 'Too few rows.');
        }
        return { fitted: {} };
      },
      predict(_, X) {
        warn('In prediction.');
        return new Float64Array(X.nRows);
      },
    });
    expect(passed(await checkModel(type))).toContain('one or two rows');
    expect(takeWarnings()).toEqual([]);
  });

  it('gets positive data of every column type that it allows, with gaps', async () => {
    const seen = [];
    const input = tableOf(Continuous, Count, Finite, Textual, Missing);
    await checkModel(
      regressor({ input, fit: (_, { X }) => ({ fitted: { mean: seen.push(X) * 0 } }) }),
    );
    const columns = seen[0].names.map((name) => seen[0].column(name));
    expect(new Set(columns.map((column) => column.kind ?? 'continuous'))).toEqual(
      new Set(['continuous', 'count', 'finite', 'text']),
    );
    const cells = seen[0].toRows().flatMap(Object.values);
    expect(cells).toContain(null);
    expect(cells.filter((cell) => typeof cell === 'number' && cell <= 0)).toEqual([]);
  });
});

describe('checkModel', () => {
  it('prints each check, with the reason for a skip', async () => {
    const result = await checkModel(new (regressor({}))());
    expect(result.checks).toContainEqual({
      name: 'weights of 1 equal none',
      status: 'skipped',
      reason: 'it takes no weights',
    });
    expect(String(result)).toMatch(/^Regressor passed \d+ checks\n/);
    expect(String(result)).toMatch(/weights of 1 equal none +skipped +it takes no weights/);
    expect(inspect(result)).toBe(String(result));
  });

  it("uses the caller's data, and shields it from a faulty model", async () => {
    const X = table({ mine: [3, 1, 2, 5, 4] });
    const y = categorical([...'cabab']);
    const sorting = classifier({
      fit(_, data) {
        data.X.column('mine').sort();
        return { fitted: { levels: y.levels, ordered: false, shares: [1, 0, 0] } };
      },
    });
    await expectRejection(
      checkModel(sorting, { X, y }),
      'CHECK_FAILED',
      /X.columns.mine\[0\] is 1/,
    );
    expect([...X.column('mine')]).toEqual([3, 1, 2, 5, 4]);
    expect(passed(await checkModel(classifier({}), { X, y }))).toContain('an absent class');
  });

  it('allows for rounding, and for more on request', async () => {
    const drifting = (size) =>
      regressor({ predict: (_, X) => new Float64Array(X.nRows).fill(1 + (size * X.nRows) / 52) });
    await checkModel(drifting(1e-12));
    await expectRejection(checkModel(drifting(1e-4)), 'CHECK_FAILED', /each row stands alone/);
    await checkModel(drifting(1e-4), { tolerance: 1e-3 });
  });

  it('refuses bad arguments', async () => {
    const type = regressor({});
    await expectRejection(checkModel({}), 'INVALID_OPTION', /Expected a model/);
    await expectRejection(checkModel(type, { x: [] }), 'INVALID_OPTION', /no option 'x'/);
    await expectRejection(checkModel(type, { tolerance: -1 }), 'INVALID_OPTION', /tolerance/);
    await expectRejection(checkModel(type, { X: { a: [1] } }), 'MISSING_TARGET');
    await expectRejection(checkModel(type, { X: { a: ['x'] }, y: [1] }), 'SCITYPE_MISMATCH');
    const ofManyLevels = regressor({ input: vectorOf(Multiclass(40)) });
    await expectRejection(checkModel(ofManyLevels), 'UNSUPPORTED_OPERATION', /\{ X, y \}/);
  });

  it('stops on an abort', async () => {
    const controller = new AbortController();
    const type = regressor({ fit: () => ({ fitted: { mean: controller.abort() ?? 1 } }) });
    await expectRejection(checkModel(type, { signal: controller.signal }), 'ABORTED');
  });
});
