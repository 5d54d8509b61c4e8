import type { Convergence } from '../numerics/solvers/solver.js';
import { plural } from '../support/format.js';
import type { FitContext } from './context.js';

/** Warns, in the name of a model, if its solver ran out of iterations. */
export function warnUnlessConverged(
  name: string,
  { converged, iterations }: Convergence,
  context: FitContext,
  fix = 'Raise maxIterations or tolerance.',
): void {
  if (!converged) {
    context.warn(`${name} did not converge in ${plural(iterations, 'iteration')}. ${fix}`);
  }
}
