import { join } from 'node:path';
import {
  coerce,
  ConformalModel,
  Continuous,
  coverageRate,
  evaluate,
  GradientBoostingRegressor,
  Holdout,
  intervalWidth,
  Multiclass,
  readCsv,
  unpack,
} from 'mlts';
import { expect, test } from 'vitest';

test('90% intervals cover 88 to 92% of held-out diamonds', async () => {
  const diamonds = await readCsv(join(process.env.MLTS_DATA!, 'diamonds.csv'));
  const [y, X] = unpack(
    coerce(diamonds, {
      cut: Multiclass,
      color: Multiclass,
      clarity: Multiclass,
      price: Continuous,
    }),
    'price',
  );
  const model = new ConformalModel({ model: new GradientBoostingRegressor({ nRounds: 50 }) });
  const resampling = new Holdout({ rng: 1 });
  const { measurement } = await evaluate(model, X, y, {
    resampling,
    measures: [coverageRate, intervalWidth],
  });
  const [covered, width] = measurement;
  expect(covered).toBeGreaterThan(0.88);
  expect(covered).toBeLessThan(0.92);
  // Without features, 90% of the prices need a range of over $9,000.
  expect(width).toBeLessThan(2500);
});
