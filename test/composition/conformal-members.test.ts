import * as mlts from 'mlts';
import { it } from 'vitest';
import { expectClose } from '../helpers/expect.js';

it('stacks and votes take the points of members that predict intervals', async () => {
  const { X, y } = mlts.makeRegression({ n: 200, p: 2, noise: 0 });
  const conformal = new mlts.ConformalModel({ model: new mlts.LinearRegressor() });
  const stack = new mlts.Stack({ metalearner: new mlts.LinearRegressor(), conformal });
  for (const model of [stack, new mlts.VotingModel({ a: conformal, b: conformal })]) {
    expectClose((await mlts.machine(model, X, y).fit()).predict(X), y, 1e-6);
  }
});
