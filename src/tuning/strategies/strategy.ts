import type { Model } from '../../core/model.js';
import type { Rule } from '../../core/param.js';
import type { Budget } from '../search/budget.js';
import type { HistoryEntry } from '../search/history.js';
import type { ParamRange } from '../ranges/range.js';

/** One thing to try. */
export interface Candidate {
  /** New values of options, by dotted path. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** The model to start from, if not the one being tuned. */
  readonly model?: Model;
  /** By default the full training. A larger share ranks before a smaller one. */
  readonly budget?: Budget;
  /** Plain data of the strategy's own, which comes back in the history entry. */
  readonly note?: unknown;
}

/** What there is to search. */
export interface SearchSpace {
  /** The model being tuned, or the first of `models`. */
  readonly model: Model;
  /** The `models` option, or else the one model. */
  readonly models: readonly Model[];
  readonly ranges: readonly ParamRange[];
}

/** What a strategy knows when it is asked for candidates. It must change none of it. */
export interface SearchState extends SearchSpace {
  /** Every candidate that it has proposed so far, in order, with its result. */
  readonly history: readonly HistoryEntry[];
  /** How many more the search wants: at least 1, and perhaps `Infinity`. */
  readonly remaining: number;
}

/** A way to choose candidates. Any object with `propose` will do. */
export interface TuningStrategy {
  /**
   * The next batch, whose candidates may run in parallel; an empty one ends the search. Those beyond
   * `remaining` wait until `n` is raised. The same state should give the same batch.
   */
  propose(state: SearchState): readonly Candidate[];
  /** The number of candidates when `n` is left out. Without this method it is 10. */
  defaultN?(space: SearchSpace): number;
}

/** For an option that holds a {@link TuningStrategy}. */
export const aStrategy: Rule<TuningStrategy> = {
  type: 'a strategy such as new RandomSearch(), or an object with a propose method',
  accepts: (value): value is TuningStrategy =>
    typeof (value as Partial<TuningStrategy> | null)?.propose === 'function',
};

/** Enough to keep any pool busy, and few enough that a search cut short has wasted little. */
export const LARGEST_BATCH = 256;

/** The places in the history of the next batch, for a strategy that does not look at results. */
export function nextIndices({ history, remaining }: SearchState, total = Infinity): number[] {
  const length = Math.min(remaining, total - history.length, LARGEST_BATCH);
  return Array.from({ length }, (_, i) => history.length + i);
}
