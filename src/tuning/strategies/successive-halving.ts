import type { Model } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param } from '../../core/param.js';
import { iterationsOf } from '../../core/paths.js';
import { defineStruct } from '../../core/struct.js';
import type { Budget } from '../search/budget.js';
import { type HistoryEntry, ranked } from '../search/history.js';
import { randomParams } from './simple-strategies.js';
import { axesOf } from '../ranges/spacing.js';
import type { Candidate, SearchState } from './strategy.js';

/** The evaluations that `nRungs` rungs take if the last has one. */
function leastEvaluations(factor: number, nRungs: number): number {
  return (factor ** nRungs - 1) / (factor - 1);
}

/** The candidates of the lowest of `nRungs` rungs that share `total` evaluations. */
function rungSize(factor: number, nRungs: number, total: number): number {
  return Math.max(
    1,
    Math.floor((total * factor ** (nRungs - 1)) / leastEvaluations(factor, nRungs)),
  );
}

/** The entries of the last rung, unless it had the full budget. */
function openRung(history: readonly HistoryEntry[]): HistoryEntry[] {
  const share = history.at(-1)?.budget?.share ?? 1;
  const start = history.findLastIndex(({ budget }) => budget?.share !== share) + 1;
  return share < 1 ? history.slice(start) : [];
}

function naturalResource(model: Model): Budget['resource'] {
  return iterationsOf(model) === undefined ? 'rows' : 'iterations';
}

/**
 * Tries many random candidates on a small budget, and the best of each rung again on a larger one.
 * `n` counts the evaluations of all rungs: the default 40 is 27 + 9 + 3 + 1.
 */
export const SuccessiveHalving = defineStruct({
  name: 'SuccessiveHalving',
  package: MLTS,
  params: {
    resource: param.choice({
      values: ['auto', 'iterations', 'rows'],
      default: 'auto',
      doc: "What lower rungs get less of. 'auto' is iterations if the model counts them.",
    }),
    factor: param.integer({
      default: 3,
      min: 2,
      doc: 'Each rung has this many times the budget of the last, for as many times fewer candidates.',
    }),
    nRungs: param.integer({
      default: 4,
      min: 1,
      max: 20,
      doc: 'The most rungs. A small n gets fewer.',
    }),
    rng: param.seed(),
  },
  methods: {
    defaultN(): number {
      return leastEvaluations(this.factor, this.nRungs);
    },
    propose({ model, ranges, history, remaining }: SearchState): Candidate[] {
      const { factor } = this;
      const resource = this.resource === 'auto' ? naturalResource(model) : this.resource;
      const budgetFor = (nRungs: number): Budget => ({
        resource,
        share: 1 / factor ** (nRungs - 1),
      });
      const rung = openRung(history);
      if (rung.length > 0) {
        const nLeft = Math.round(-Math.log(rung[0].budget!.share) / Math.log(factor));
        const size = Number.isFinite(remaining)
          ? rungSize(factor, nLeft, remaining)
          : Math.ceil(rung.length / factor);
        return ranked(rung)
          .slice(0, size)
          .map(({ params }) => ({ params, budget: budgetFor(nLeft) }));
      }
      const total = Number.isFinite(remaining) ? remaining : leastEvaluations(factor, this.nRungs);
      let nRungs = this.nRungs;
      while (leastEvaluations(factor, nRungs) > total) {
        nRungs--;
      }
      const axes = axesOf(ranges);
      return Array.from({ length: rungSize(factor, nRungs, total) }, (_, i) => ({
        params: randomParams(axes, this.rng, history.length + i),
        budget: budgetFor(nRungs),
      }));
    },
  },
});
/** An instance of {@link SuccessiveHalving}. */
export type SuccessiveHalving = InstanceType<typeof SuccessiveHalving>;
