import type { FitContext } from '../../core/context.js';
import { sameExcept } from '../../core/walk.js';
import type { TrainingData } from '../../data/training-data.js';
import { chooseMeasures } from '../../machines/choose-measures.js';
import { sameData } from '../../machines/same-data.js';
import { takesScores } from '../../measures/definition/define-measure.js';
import { foldsFor } from '../../resampling/evaluate.js';
import type { FoldPlan } from '../../resampling/fit-folds.js';
import type { Fold } from '../../resampling/folds.js';
import { invalidOption } from '../../support/options.js';
import { spaceOf, type TuningFields } from '../options.js';
import { Explicit, RandomSearch } from '../strategies/simple-strategies.js';
import type { SearchSpace, TuningStrategy } from '../strategies/strategy.js';
import { shrunkFolds } from './budget.js';
import { CandidateScorer, commonTraits, type Criteria } from './candidate-scorer.js';
import { Checkpoint } from './checkpoint.js';
import { historyEntry, type HistoryEntry, TuningHistory } from './history.js';
import { type Attempt, attemptFold, startTrial, type Trial } from './trials.js';

/** Why a search ended: it had `n` candidates, the strategy had no more, or the time was up. */
export type SearchEnd = 'n' | 'exhausted' | 'timeLimit';

const DEFAULT_N = 10;

/** The options that bear on neither the candidates nor their scores. */
const LIMITS = ['n', 'timeLimit', 'trainBest', 'acceleration'] as const;

/** What one call of `advance` works with. */
interface SearchRun {
  readonly n: number;
  readonly scorer: CandidateScorer;
  readonly checkpoint: Checkpoint | undefined;
  readonly context: FitContext;
  isLate(): boolean;
}

/** What a checkpoint knows a trial by. */
function identityOf({ model, rowShare }: Trial): object {
  return { model, rowShare };
}

/**
 * A search that can stop anywhere and go on. A strategy is asked again only when its whole last batch
 * is in the history, so candidates depend on neither threads nor interruptions.
 */
export class Search {
  readonly data: TrainingData;
  readonly #fields: TuningFields;
  readonly #space: SearchSpace;
  readonly #strategy: TuningStrategy;
  readonly #criteria: Criteria;
  readonly #folds: readonly Fold[];
  readonly #entries: HistoryEntry[] = [];
  /** Proposed, and not yet in the history. */
  #pending: Trial[] = [];
  #plan: (FoldPlan & { readonly rowShare: number }) | undefined;
  #checkpoint: Checkpoint | undefined;

  constructor(fields: TuningFields, data: TrainingData, context: FitContext) {
    const y = data.y!;
    this.data = data;
    this.#fields = fields;
    this.#space = spaceOf(fields);
    this.#strategy = fields.tuning ?? (fields.models ? new Explicit() : new RandomSearch());
    const measures = chooseMeasures('TunedModel', fields, commonTraits(this.#space.models), y);
    const { measureWeights } = fields;
    if (measureWeights && measureWeights.length !== measures.length) {
      throw invalidOption(
        'TunedModel',
        'measureWeights',
        'one number for each measure',
        measureWeights,
      );
    }
    this.#criteria = { y, measures, measureWeights, weights: data.weights };
    this.#folds = foldsFor('TunedModel', this.#space.models, data, fields, context);
  }

  /** The finished candidates as they are now. */
  get history(): TuningHistory {
    return TuningHistory.ofEntries(this.#entries, this.#criteria.measures.map(String));
  }

  /** Whether this is the start of the search that these options and data ask for. */
  leadsTo(fields: TuningFields, data: TrainingData): boolean {
    return (
      sameExcept(fields, this.#fields, LIMITS) &&
      this.#entries.length <= this.#sizeFor(fields) &&
      sameData(data, this.data)
    );
  }

  /** Evaluates candidates until one of the limits in `fields` is reached. */
  async advance(fields: TuningFields, context: FitContext): Promise<SearchEnd> {
    const deadline = performance.now() + 1000 * (fields.timeLimit?.seconds ?? Infinity);
    const scorer = new CandidateScorer(this.#criteria, this.#space.models, context);
    this.#checkpoint ??= await this.#openCheckpoint(context);
    const isLate = (): boolean => this.#entries.length > 0 && performance.now() > deadline;
    const run = {
      n: this.#sizeFor(fields),
      scorer,
      checkpoint: this.#checkpoint,
      context,
      isLate,
    };
    return this.#loop(run);
  }

  #sizeFor({ n }: TuningFields): number {
    const size = n ?? this.#strategy.defaultN?.(this.#space) ?? DEFAULT_N;
    if (!(size >= 1 && Math.floor(size) === size)) {
      throw invalidOption('TunedModel', "the strategy's defaultN", 'a whole number ≥ 1', size);
    }
    return size;
  }

  async #openCheckpoint(context: FitContext): Promise<Checkpoint | undefined> {
    const { checkpoint } = this.#fields;
    const { X, y, weights, groups } = this.data;
    const setup = {
      data: { X, y, weights, ...(groups && { groups }) },
      folds: this.#folds,
      model: this.#space.models,
      ranges: this.#space.ranges,
      strategy: this.#strategy,
      measures: [this.#criteria.measures, this.#criteria.measureWeights],
    };
    return checkpoint === null ? undefined : Checkpoint.open(checkpoint, setup, context.isNested);
  }

  async #loop(run: SearchRun): Promise<SearchEnd> {
    while (this.#entries.length < run.n) {
      await run.context.pause();
      if (run.isLate()) {
        return 'timeLimit';
      }
      if (this.#pending.length === 0) {
        this.#pending = this.#propose(run);
      }
      if (this.#pending.length === 0) {
        return 'exhausted';
      }
      await this.#runPending(run);
    }
    return 'n';
  }

  #propose({ n, checkpoint, context }: SearchRun): Trial[] {
    const history = [...this.#entries];
    const batch = this.#strategy.propose({
      ...this.#space,
      history,
      remaining: n - history.length,
    });
    if (!Array.isArray(batch)) {
      throw invalidOption('TunedModel', 'the result of propose', 'a list of candidates', batch);
    }
    return batch.map((candidate) => {
      const trial = startTrial(candidate, this.#space.model, this.#folds.length, context);
      trial.outcome = checkpoint?.find(identityOf(trial));
      return trial;
    });
  }

  #planFor(rowShare: number): FoldPlan {
    if (this.#plan?.rowShare !== rowShare) {
      const folds = shrunkFolds(this.#folds, this.data.y, rowShare);
      this.#plan = {
        data: this.data,
        folds,
        rowShare,
        isSearch: true,
        keepFits: false,
        withScores: this.#criteria.measures.some(takesScores),
      };
    }
    return this.#plan;
  }

  /** Runs the leading trials that share their training rows. */
  async #runPending(run: SearchRun): Promise<void> {
    const wanted = this.#pending.slice(0, run.n - this.#entries.length);
    const { rowShare } = wanted[0];
    const end = wanted.findIndex((trial) => trial.rowShare !== rowShare);
    const trials = end < 0 ? wanted : wanted.slice(0, end);
    trials.forEach((trial) => this.#settle(trial, run));
    const open = trials
      .filter(({ outcome }) => !outcome)
      .flatMap((trial) =>
        trial.foldScores.flatMap((known, fold) => (known === undefined ? [{ trial, fold }] : [])),
      );
    const onResult = (attempt: Attempt, i: number): void => {
      const { trial, fold } = open[i];
      const [, testRows] = this.#folds[fold];
      trial.foldScores[fold] =
        attempt.error ?? run.scorer.score(trial.model, attempt.yhat!, testRows);
      // `map` keeps every result to its end, which for a large grid would fill the memory.
      attempt.yhat = undefined;
      this.#settle(trial, run);
    };
    const jobs = open.map(({ trial, fold }) => ({ model: trial.model, fold }));
    if (jobs.length > 0) {
      const options = { onResult, shouldStop: run.isLate };
      await run.context.map(attemptFold, this.#planFor(rowShare), jobs, options);
    }
  }

  /** Closes a trial whose folds are all in, and moves closed trials into the history, in order. */
  #settle(trial: Trial, { n, scorer, checkpoint, context }: SearchRun): void {
    if (!trial.outcome && trial.foldScores.every((scores) => scores !== undefined)) {
      trial.outcome = scorer.outcome(trial.foldScores);
      checkpoint?.add(identityOf(trial), trial.outcome);
    }
    while (this.#pending[0]?.outcome && this.#entries.length < n) {
      const { candidate, outcome } = this.#pending.shift()!;
      const done = this.#entries.push(historyEntry({ ...candidate, ...outcome! }));
      context.progress({ label: 'candidates', done, total: n });
    }
  }
}
