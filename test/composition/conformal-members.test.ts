import * as mlts from 'mlts';
import { expect, it } from 'vitest';
import { expectClose } from '../helpers/expect.js';
import { takeWarnings } from '../helpers/warnings.js';

it('stacks and votes take the points of members that predict intervals, and say so', async () => {
  const { X, y } = mlts.makeRegression({ n: 200, p: 2, noise: 0 });
  const conformal = new mlts.ConformalModel({ model: new mlts.LinearRegressor() });
  const stack = new mlts.Stack({ metalearner: new mlts.LinearRegressor(), conformal });
  for (const model of [stack, new mlts.VotingModel({ a: conformal, b: conformal })]) {
    expectClose((await mlts.machine(model, X, y).fit()).predict(X), y, 1e-6);
    expect(takeWarnings()).toEqual([expect.stringContaining('drops the intervals')]);
  }
});
