import {
  categorical,
  Grid,
  LatinHypercube,
  RandomSearch,
  range,
  SuccessiveHalving,
  TPE,
} from 'mlts';
import { describe, expect, it } from 'vitest';
import { median } from '../../src/numerics/statistics/statistics.js';
import { shrunkFolds } from '../../src/tuning/search/budget.js';
import { expectRejection } from '../helpers/expect.js';
import { probe, search, tried, tuner } from './helpers.js';

const unit = (model, paths) => [...paths].map((path) => range(model, path, { lower: 0, upper: 1 }));

it.each([new Grid(), new RandomSearch(), new TPE({ nStartup: 4, batchSize: 4 })])(
  'raising n gives the history of the larger n at once: %s',
  async (tuning) => {
    const { model, fits } = probe();
    const options = { model, ranges: unit(model, 'ab'), tuning };
    const mach = await tuner({ ...options, n: 10 }).fit();
    mach.model.n = 20;
    await mach.fit();
    expect(fits).toHaveLength(20);
    expect(mach.report().history).toEqual((await search({ ...options, n: 20 })).history);
  },
);

describe('LatinHypercube', () => {
  const { model } = probe();
  const ranges = unit(model, 'ab');

  it('uses each level once, and spreads the points', async () => {
    const energy = async (nSwaps) => {
      const { history } = await search({
        model,
        ranges,
        tuning: new LatinHypercube({ nSwaps }),
        n: 11,
      });
      const points = history.map(({ params }) => params);
      for (const path of 'ab') {
        expect(points.map((p) => p[path]).sort()).toEqual(points.map((_, i) => i / 10));
      }
      const pairs = points.flatMap((p, i) =>
        points.slice(0, i).map((q) => 1 / Math.hypot(p.a - q.a, p.b - q.b) ** 2),
      );
      return pairs.reduce((total, term) => total + term);
    };
    expect(await energy(1000)).toBeLessThan(0.9 * (await energy(0)));
  });

  it('tries new values when n is raised step by step', async () => {
    const mach = tuner({ model, ranges, tuning: new LatinHypercube() });
    for (const n of [1, 2, 3]) {
      mach.model.n = n;
      await mach.fit();
    }
    expect(new Set(mach.report().history.map(({ params }) => params.a)).size).toBe(3);
  });

  it('refuses a function as a scale', async () => {
    const scaled = range(model, 'a', { lower: 0, upper: 1, scale: Math.exp });
    await expectRejection(
      search({ model, range: scaled, tuning: new LatinHypercube() }),
      'INVALID_OPTION',
      /scale/,
    );
  });
});

describe('SuccessiveHalving', () => {
  it('gives the best of each rung more iterations, and picks from the last', async () => {
    const { model, fits } = probe(({ a, k }) => a + k);
    const { history, bestModel } = await search({
      model,
      ranges: unit(model, 'a'),
      tuning: new SuccessiveHalving(),
    });
    expect([1, 3, 9, 27].map((k) => fits.filter((fit) => fit.k === k).length)).toEqual([
      27, 9, 3, 1,
    ]);
    const first = history
      .slice(0, 27)
      .map(({ params }) => params.a)
      .sort((p, q) => p - q);
    expect(history.slice(27, 36).map(({ params }) => params.a)).toEqual(first.slice(0, 9));
    expect(bestModel).toMatchObject({ a: first[0], k: 27 });
  });

  it('shares out rows, and spends any n exactly, ending on the full budget', async () => {
    for (const n of [1, 3, 4, 7, 13, 20]) {
      const { model, fits } = probe();
      const tuning = new SuccessiveHalving({ resource: 'rows' });
      await search({ model, ranges: unit(model, 'a'), tuning, n });
      const sizes = fits.map(({ rows }) => rows.length);
      expect(sizes).toEqual(sizes.toSorted());
      expect([sizes.length, sizes[0], sizes.at(-1)]).toEqual([n, n < 4 ? 8 : n < 13 ? 3 : 1, 8]);
    }
  });

  it('keeps a rare class in a small share of the rows', () => {
    const labels = categorical(
      Array.from({ length: 100 }, (_, i) => (i === 40 ? 'rare' : 'common')),
    );
    const rows = Int32Array.from({ length: 100 }, (_, i) => i);
    expect([...shrunkFolds([[rows, rows]], labels, 0.03)[0][0]]).toContain(40);
  });
});

it("runs a user's strategy, which sees the history and may end the search", async () => {
  const { model } = probe();
  const tuning = {
    propose: ({ history }) =>
      history.length < 3 ? [{ params: { a: history.at(-1)?.loss ?? 1.3 } }] : [],
  };
  expect((await tried({ model, tuning }, 'a')).map((a) => a.toFixed(2))).toEqual([
    '1.30',
    '1.00',
    '0.49',
  ]);
  expect((await search({ model, tuning })).stoppedBy).toBe('exhausted');
  await expectRejection(
    search({ model, tuning: { propose: () => [{ a: 1 }] } }),
    'INVALID_OPTION',
    /'a'/,
  );
});

describe('TPE', () => {
  function branin([u, v]) {
    const [p, q] = [15 * u - 5, 15 * v];
    const valley = q - (5.1 * p * p) / (4 * Math.PI ** 2) + (5 * p) / Math.PI - 6;
    return valley ** 2 + 10 * (1 - 1 / (8 * Math.PI)) * Math.cos(p) + 10;
  }
  function hartmann(x) {
    const A = [
      [3, 10, 30],
      [0.1, 10, 35],
      [3, 10, 30],
      [0.1, 10, 35],
    ];
    const P = [
      [3689, 1170, 2673],
      [4699, 4387, 7470],
      [1091, 8732, 5547],
      [381, 5743, 8828],
    ];
    const bump = (i) =>
      Math.exp(-x.reduce((s, xj, j) => s + A[i][j] * (xj - P[i][j] / 1e4) ** 2, 0));
    return -[1, 1.2, 3, 3.2].reduce((s, alpha, i) => s + alpha * bump(i), 0);
  }
  function rosenbrock(u) {
    const x = u.map((value) => 4 * value - 2);
    return x
      .slice(1)
      .reduce((s, next, i) => s + 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
  }
  const { model } = probe();

  function lowest(tuning, ranges, f, n) {
    const history = [];
    while (history.length < n) {
      for (const candidate of tuning.propose({ ranges, history, remaining: n - history.length })) {
        history.push({ ...candidate, loss: f(Object.values(candidate.params)), error: null });
      }
    }
    return Math.min(...history.slice(0, n).map(({ loss }) => loss));
  }

  it.each([
    ['Branin', branin, 'ab', 0.397887],
    ['Hartmann', hartmann, 'abc', -3.86278],
    ['Rosenbrock', rosenbrock, 'abcd', 0],
  ])('beats random search on %s, with 60 candidates and 20 seeds', (_name, f, paths, minimum) => {
    const regrets = (Strategy) =>
      Array.from(
        { length: 20 },
        (_, rng) => lowest(new Strategy({ rng }), unit(model, paths), f, 60) - minimum,
      );
    const [tpe, random] = [regrets(TPE), regrets(RandomSearch)];
    expect(Math.min(...tpe)).toBeGreaterThan(0);
    expect(median(tpe)).toBeLessThan(median(random) / 2);
    // Fifteen wins of twenty is p = 0.02 in a sign test.
    expect(tpe.filter((regret, i) => regret < random[i]).length).toBeGreaterThanOrEqual(15);
  });

  it('learns which listed value is good', async () => {
    const { model: picky } = probe(({ a, colour }) => a + (colour === 'z' ? 0 : 1));
    const ranges = [...unit(picky, 'a'), range(picky, 'colour', { values: ['w', 'x', 'y', 'z'] })];
    const colours = await tried({ model: picky, ranges, tuning: new TPE(), n: 40 }, 'colour');
    expect(colours.slice(20).filter((colour) => colour === 'z').length).toBeGreaterThan(10);
  });
});
