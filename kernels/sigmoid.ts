// Turns a booster's margins into the probabilities of two classes.
import { exp } from './exp';

/** Writes the probabilities of labels 0 and 1 at `baseline` plus each sum. `odds` is room for `n`. */
export function sigmoidPairs(
  n: usize,
  sums: usize,
  baseline: f64,
  odds: usize,
  pairs: usize,
): void {
  const bytes = n << 3;
  for (let at: usize = 0; at < bytes; at += 8) {
    store<f64>(odds + at, -abs(load<f64>(sums + at) + baseline));
  }
  exp(n, odds, odds);
  for (let at: usize = 0; at < bytes; at += 8) {
    const odd = load<f64>(odds + at);
    const larger = 1 / (1 + odd);
    const likelier = (<usize>(load<f64>(sums + at) + baseline > 0)) << 3;
    store<f64>(pairs + (at << 1) + likelier, larger);
    store<f64>(pairs + (at << 1) + 8 - likelier, odd * larger);
  }
}
