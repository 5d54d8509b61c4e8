import { availableParallelism } from 'node:os';
import {
  evaluate,
  CV,
  GradientBoostingClassifier,
  GradientBoostingRegressor,
  machine,
  rms,
} from 'mlts';
import { expect, test } from 'vitest';
import { run, workerContext } from '../../src/execution/run.js';
import { BinnedRows } from '../../src/models/boosting/binned-rows.js';
import { layOut } from '../../src/models/boosting/layout.js';
import { keptWorkspace } from '../../src/numerics/wasm/workspace.js';
import { mixedData, numbers } from '../models/trees/data.js';

const N = 200_000;

/** Rows of one bin, each with the pair (1, 1). */
function counting() {
  const layout = layOut([{ nBins: 1, hasMissing: false }]);
  const workspace = keptWorkspace(2 * N + BinnedRows.size(layout, N, 2), true);
  const pairs = workspace.vector(2 * N).fill(1);
  const rows = new BinnedRows(workspace, layout, N, 1, 1);
  const count = () => {
    rows.sum({ start: 0, end: N }, pairs, rows.histograms[0]);
    return rows.histograms[0][1];
  };
  return { helpers: rows.helpers, count };
}

function spying(context, seen) {
  const startHelpers = (task, shared, count) => {
    seen.shared = shared;
    return context.startHelpers(task, shared, count);
  };
  return { startHelpers } as never;
}

test('a worker and a serial run have no spare threads', async () => {
  expect(workerContext(0, console).spareThreads).toBe(0);
  expect(await run('test', { acceleration: 'serial' }, async (c) => c.spareThreads)).toBe(0);
});

test.skipIf(availableParallelism() < 2)(
  'a lent thread takes rows, and gives way to a map',
  { timeout: 30_000 },
  async () => {
    const { helpers, count } = counting();
    const seen = { shared: undefined };
    await run('test', {}, (context) =>
      helpers.during(spying(context, seen), async () => {
        while (seen.shared.histograms[0][1] === 0) {
          expect(count()).toBe(N);
          await new Promise((resolve) => setTimeout(resolve, 10));
        }
        const { X, number } = mixedData(60);
        const options = {
          resampling: new CV({ nFolds: 3 }),
          measure: rms,
          acceleration: 'threads',
        } as const;
        await evaluate(new GradientBoostingRegressor({ nRounds: 2 }), X, number, options);
        const last = seen.shared.histograms[0].fill(-1);
        expect(count()).toBe(N);
        expect(last[1]).toBe(-1);
      }),
    );
  },
);

test('a helper that takes rows and is never heard of again costs no row', async () => {
  const { helpers, count } = counting();
  const seen = { shared: undefined };
  const { notify } = Atomics;
  await helpers.during(spying({ startHelpers: () => () => undefined }, seen), async () => {
    expect(count()).toBe(N);
    Atomics.notify = (control, state) => {
      control[state]++;
      control[0] += 1024;
      return 1;
    };
    try {
      expect([count(), count()]).toEqual([N, N]);
    } finally {
      Atomics.notify = notify;
    }
  });
});

test('boosting gives the same bits with helpers as without', async () => {
  const { X, two } = mixedData(12_000);
  const predictions = async (acceleration) => {
    const model = new GradientBoostingClassifier({ nRounds: 40, maxDepth: 3, acceleration });
    return numbers((await machine(model, X, two).fit()).predictRows([0, 1, 2, 3, 4, 5, 6, 7]));
  };
  expect(await predictions('threads')).toEqual(await predictions('serial'));
});
