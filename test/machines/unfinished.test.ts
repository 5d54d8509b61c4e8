import { Continuous, defineModel, evaluate, Holdout, machine, tableOf, vectorOf } from 'mlts';
import { expect, it } from 'vitest';
import { expectRejection } from '../helpers/expect.js';
import { anyFeatures } from '../helpers/models.js';

it('hands what a broken fit left to the next fit of that machine, unless it is forced', async () => {
  const seen: unknown[] = [];
  let breaks = true;
  const Leaver = defineModel({
    name: 'Leaver',
    kind: 'deterministic',
    doc: 'Leaves work behind.',
    params: {},
    input: tableOf(Continuous),
    target: vectorOf(Continuous),
    fit(_model, _data, context) {
      seen.push([context.unfinished?.size, context.isNested]);
      context.unfinished?.add({});
      if (breaks) {
        throw new Error('broken');
      }
      return { fitted: {} };
    },
    predict: (_fitted, X) => new Float64Array(X.nRows),
  });
  const mach = machine(new Leaver(), anyFeatures(4), [1, 2, 3, 4]);
  await expectRejection(mach.fit(), 'FIT_FAILED');
  await expectRejection(mach.fit({ force: true }), 'FIT_FAILED');
  breaks = false;
  await mach.fit();
  await mach.fit({ rows: [0, 1] });
  await evaluate(mach, { resampling: new Holdout() });
  expect(seen).toEqual([
    [0, false],
    [0, false],
    [1, false],
    [0, false],
    [undefined, true],
  ]);
});
