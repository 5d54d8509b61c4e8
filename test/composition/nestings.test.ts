import * as mlts from 'mlts';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/support/random.js';
import { record } from '../../src/testing/compare.js';
import { booster, GROUPINGS, N_ROWS, nesting, probe, TARGETS, WRAPPERS, X } from './nestings.js';

const N_SEEDS = Number(process.env.MLTS_NESTINGS ?? 24);
const QUIET = { verbosity: -1, acceleration: 'serial' } as const;
const ROWS = new Random('order').permutation(N_ROWS);
const WEIGHTS = Array.from({ length: N_ROWS }, (_, row) => [1, 2, 0, 3, 1][row % 5]);
const KEPT = Array.from(ROWS).filter((row) => WEIGHTS[row] > 0);

const cases = Object.keys(TARGETS).flatMap((task) =>
  Array.from({ length: N_SEEDS }, (_, seed) => {
    const way = Object.keys(GROUPINGS)[seed % 3];
    const build = (leaf = booster(task)) => nesting(seed, task, { ...GROUPINGS[way], leaf });
    return { task, way, build, path: build().path, name: build().path.join('(') };
  }),
);

const answers = (mach) => record(mach.predict(X));

function changeLeaves(model, changes) {
  for (const part of mlts.fcollect(model).filter((one) => 'nRounds' in one)) {
    Object.assign(part, changes);
  }
}

it('the nestings use every wrapper', () => {
  expect(new Set(cases.flatMap(({ path }) => path))).toEqual(new Set(Object.keys(WRAPPERS)));
});

describe.each(cases)('$name for $task, with groups by $way', ({ task, way, build, path }) => {
  const y = TARGETS[task];
  const { options } = GROUPINGS[way];
  const bind = (model, weights = WEIGHTS) => mlts.machine(model, X, y, { ...options, weights });
  const fit = (mach, more = {}) => mach.fit({ rows: ROWS, ...QUIET, ...more });

  it('keeps groups whole, weights with their rows, and each target out of its own features', async () => {
    const { leaf, breaches, counts } = probe(task, WEIGHTS);
    const { model, path: probed } = build(leaf);
    await fit(bind(model));
    expect([...breaches]).toEqual([]);
    const splits = probed.some((name) => /tuned|iterated|stack|conformal|calibrated/.test(name));
    expect(splits ? counts.tests : counts.fits).toBeGreaterThan(0);
  });

  it('takes a row of weight 0 for a dropped row', async () => {
    const zeroed = await fit(bind(build().model));
    const others = WEIGHTS.map((weight) => weight || 7);
    expect(answers(zeroed)).toEqual(
      answers(await fit(bind(build().model, others), { rows: KEPT })),
    );
  });

  it('gives the same on threads, also on a refit under a new learning rate', async () => {
    const history = async (acceleration) => {
      const mach = await fit(bind(build().model), { acceleration });
      const first = answers(mach);
      changeLeaves(mach.model, { nRounds: 5, learningRate: 0.05 });
      return [first, answers(await fit(mach, { acceleration }))];
    };
    expect(await history('threads')).toEqual(await history('serial'));
  });

  // An IteratedModel goes on from its last count by design.
  it.skipIf(path.includes('iterated'))('gives the same warm as cold', async () => {
    const mach = await fit(bind(build().model));
    for (const changes of [{ nRounds: 5 }, { nRounds: 2 }, { maxDepth: 1 }]) {
      changeLeaves(mach.model, changes);
      expect(answers(await fit(mach))).toEqual(answers(await fit(bind(mach.model))));
    }
  });

  it('gives the same saved as live', async () => {
    const mach = await fit(bind(build().model));
    expect(answers(await mlts.deserialize(mlts.serialize(mach)))).toEqual(answers(mach));
  });
});

it('the probe notices a split of rows', async () => {
  const { leaf, breaches } = probe('regression', WEIGHTS);
  const model = WRAPPERS.stack(leaf(), { ...GROUPINGS.data, leaf });
  await mlts.machine(model, X, TARGETS.regression, { weights: WEIGHTS }).fit();
  expect([...breaches]).toEqual(['a group on both sides']);
});
