import { categorical, machine, table } from 'mlts';
import { Random } from '../../../src/support/random.js';

/** A fitted machine. */
export function fit(model, X, y, options = {}) {
  return machine(model, X, y, options).fit();
}

/** The numbers of a prediction. */
export function numbers(prediction) {
  return Array.from(prediction.probabilities ?? prediction);
}

/** Every kind of column, with missing values, and three targets that depend on them. */
export function mixedData(n, seed = 1) {
  const random = new Random(seed);
  const column = (draw) => Array.from({ length: n }, draw);
  const holes = (values) => values.map((value) => (random.uniform() < 0.1 ? null : value));
  const x = column(() => random.normal());
  const count = column(() => random.integer(6));
  const colour = column(() => random.integer(7));
  const size = column(() => random.integer(4));
  const number = column((_, i) => x[i] + 2 * (colour[i] % 2) + size[i] / 2 + random.normal() / 4);
  const X = table({
    x: holes(x),
    noise: column(() => random.normal()),
    count: Int32Array.from(count),
    colour: categorical(holes(colour.map((code) => `c${code}`))),
    size: categorical(holes(size), { ordered: true }),
  });
  const two = categorical(number.map((value) => (value > 1.5 ? 'high' : 'low')));
  const three = categorical(number.map((value) => Number(value > 1) + Number(value > 2.5)));
  return { X, number, two, three };
}
