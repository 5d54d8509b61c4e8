import { MLTS } from '../core/packages.js';
import { type Param, param } from '../core/param.js';
import { defineStruct } from '../core/struct.js';
import { mean } from '../numerics/statistics/statistics.js';
import { formatNumber } from '../support/format.js';
import { aCriterion, type Verdict } from './control.js';

function count(preset: number, doc: string): Param<number, false> {
  return param.integer({ default: preset, min: 1, doc });
}

/** Never stops. */
export const Never = defineStruct({
  name: 'Never',
  package: MLTS,
  params: {},
  methods: { update: (): Verdict => false },
});
/** An instance of {@link Never}. */
export type Never = InstanceType<typeof Never>;

function invalidity(noun: string, loss: number | undefined): Verdict {
  return loss !== undefined && !Number.isFinite(loss) && `InvalidValue: the ${noun} is ${loss}.`;
}

/** Stops when a loss or a training loss is NaN or infinite. */
export const InvalidValue = defineStruct({
  name: 'InvalidValue',
  package: MLTS,
  params: {},
  methods: {
    update: (_state: unknown, loss: number | undefined) => invalidity('loss', loss),
    updateTraining: (_state: unknown, loss: number) => invalidity('training loss', loss),
  },
});
/** An instance of {@link InvalidValue}. */
export type InvalidValue = InstanceType<typeof InvalidValue>;

/** Stops once `seconds` have passed since its first update. Where it stops depends on the machine. */
export const TimeLimit = defineStruct({
  name: 'TimeLimit',
  package: MLTS,
  params: { seconds: param.number({ default: 1800, above: 0, doc: 'The time allowed.' }) },
  methods: {
    initialState: (): { start?: number } => ({}),
    update(state: { start?: number }): Verdict {
      state.start ??= performance.now();
      const isOver = performance.now() - state.start > 1000 * this.seconds;
      return isOver && `TimeLimit: ${this.seconds} s have passed.`;
    },
  },
});
/** An instance of {@link TimeLimit}. */
export type TimeLimit = InstanceType<typeof TimeLimit>;

/** Stops at the `n`th cycle. */
export const NumberLimit = defineStruct({
  name: 'NumberLimit',
  package: MLTS,
  shorthand: 'n',
  params: { n: count(100, 'The number of cycles.') },
  methods: {
    initialState: () => ({ seen: 0 }),
    update(state: { seen: number }): Verdict {
      state.seen++;
      return state.seen >= this.n && `NumberLimit: cycle ${this.n} was reached.`;
    },
  },
});
/** An instance of {@link NumberLimit}. */
export type NumberLimit = InstanceType<typeof NumberLimit>;

/** Stops when the loss is below `value`. Scores are negated: −0.9 stands for a score above 0.9. */
export const Threshold = defineStruct({
  name: 'Threshold',
  package: MLTS,
  shorthand: 'value',
  params: { value: param.number({ default: 0, doc: 'The loss to get below.' }) },
  methods: {
    needsLoss: true,
    update(_state: unknown, loss: number): Verdict {
      return loss < this.value && `Threshold: the loss fell below ${this.value}.`;
    },
  },
});
/** An instance of {@link Threshold}. */
export type Threshold = InstanceType<typeof Threshold>;

/** A loss that stays level never rises, so without this limit a model that is done would never stop. */
const LEVEL_STEPS = 100;
/** Losses this close, relative to their size, differ only by rounding. */
const ROUNDING = 1e-12;

/** What {@link Patience} remembers. */
export interface PatienceState {
  last: number;
  rises: number;
  lastTraining?: number;
  /** For how many updates neither loss has moved. */
  level?: number;
}

function hasMoved(loss: number, last = Infinity): boolean {
  return !(Math.abs(loss - last) <= ROUNDING * Math.abs(loss));
}

/** Stops after `n` rises of the loss in a row, or once neither it nor the training loss moves any more. */
export const Patience = defineStruct({
  name: 'Patience',
  package: MLTS,
  shorthand: 'n',
  params: { n: count(5, 'The number of rises.') },
  methods: {
    needsLoss: true,
    initialState: (): PatienceState => ({ last: Infinity, rises: 0 }),
    updateTraining(state: PatienceState, loss: number): Verdict {
      state.level = hasMoved(loss, state.lastTraining) ? 0 : state.level;
      state.lastTraining = loss;
    },
    update(state: PatienceState, loss: number): Verdict {
      state.rises = loss > state.last ? state.rises + 1 : 0;
      state.level = hasMoved(loss, state.last) ? 0 : (state.level ?? 0) + 1;
      state.last = loss;
      if (state.level >= Math.max(LEVEL_STEPS, this.n)) {
        return `Patience: the loss has not moved in ${state.level} cycles.`;
      }
      return state.rises >= this.n && `Patience: the loss rose ${this.n} times in a row.`;
    },
  },
});
/** An instance of {@link Patience}. */
export type Patience = InstanceType<typeof Patience>;

/** Stops `n` losses after the lowest. A tie is no new lowest. */
export const NumberSinceBest = defineStruct({
  name: 'NumberSinceBest',
  package: MLTS,
  shorthand: 'n',
  params: { n: count(6, 'The number of losses to wait for a new lowest.') },
  methods: {
    needsLoss: true,
    initialState: () => ({ best: Infinity, since: 0 }),
    update(state: { best: number; since: number }, loss: number): Verdict {
      state.since = loss < state.best ? 0 : state.since + 1;
      state.best = state.since === 0 ? loss : state.best;
      return state.since >= this.n && `NumberSinceBest: no new best in ${this.n} cycles.`;
    },
  },
});
/** An instance of {@link NumberSinceBest}. */
export type NumberSinceBest = InstanceType<typeof NumberSinceBest>;

/** How far `value` lies above `lowest`, as a share of it. */
function excess(value: number, lowest: number): number {
  return value === lowest ? 0 : (value - lowest) / Math.abs(lowest);
}

/** Takes in a loss, and gives the percentage by which it exceeds the lowest so far. */
function generalisationLoss(state: { best: number }, loss: number): number {
  state.best = loss < state.best ? loss : state.best;
  return 100 * excess(loss, state.best);
}

/** Prechelt's generalisation loss: stops when the loss is over `alpha` percent above the lowest. */
export const GL = defineStruct({
  name: 'GL',
  package: MLTS,
  shorthand: 'alpha',
  params: { alpha: param.number({ default: 2, above: 0, doc: 'The percentage allowed.' }) },
  methods: {
    needsLoss: true,
    initialState: () => ({ best: Infinity }),
    update(state: { best: number }, loss: number): Verdict {
      const percent = generalisationLoss(state, loss);
      return percent > this.alpha && `GL: the loss is ${formatNumber(percent)}% above its lowest.`;
    },
  },
});
/** An instance of {@link GL}. */
export type GL = InstanceType<typeof GL>;

/** Prechelt's progress quotient: as {@link GL}, but tolerant while the training loss still falls. */
export const PQ = defineStruct({
  name: 'PQ',
  package: MLTS,
  shorthand: 'alpha',
  params: {
    alpha: param.number({ default: 0.75, above: 0, doc: 'The quotient allowed.' }),
    k: param.integer({ default: 5, min: 2, doc: 'How many training losses measure progress.' }),
    tolerance: param.number({ default: Number.EPSILON, min: 0, doc: 'Less progress is none.' }),
  },
  methods: {
    needsLoss: true,
    needsTrainingLosses: true,
    initialState: () => ({ best: Infinity, recent: [] as number[] }),
    updateTraining(state: { recent: number[] }, loss: number): Verdict {
      state.recent = [...state.recent, loss].slice(-this.k);
      return false;
    },
    update(state: { best: number; recent: number[] }, loss: number): Verdict {
      const percent = generalisationLoss(state, loss);
      if (state.recent.length < this.k) {
        return false;
      }
      const progress = 1000 * excess(mean(state.recent), Math.min(...state.recent));
      if (progress <= this.tolerance) {
        return 'PQ: the training loss no longer falls.';
      }
      return (
        percent / progress > this.alpha && 'PQ: the loss rises faster than training progresses.'
      );
    },
  },
});
/** An instance of {@link PQ}. */
export type PQ = InstanceType<typeof PQ>;

interface WarmupState {
  seen: number;
  readonly inner: unknown;
}

/** Keeps the first `n` updates, training losses included, from a criterion. */
export const Warmup = defineStruct({
  name: 'Warmup',
  package: MLTS,
  shorthand: 'criterion',
  params: {
    criterion: param.of(aCriterion, { doc: 'The criterion that waits.' }),
    n: count(1, 'The number of updates to ignore.'),
  },
  methods: {
    get needsLoss(): boolean {
      return this.criterion.needsLoss ?? false;
    },
    get needsTrainingLosses(): boolean {
      return this.criterion.needsTrainingLosses ?? false;
    },
    initialState(): WarmupState {
      return { seen: 0, inner: this.criterion.initialState?.() };
    },
    updateTraining(state: WarmupState, loss: number): Verdict {
      state.seen++;
      return state.seen > this.n && this.criterion.updateTraining?.(state.inner, loss);
    },
    update(state: WarmupState, loss: number | undefined): Verdict {
      state.seen++;
      return state.seen > this.n && this.criterion.update(state.inner, loss);
    },
  },
});
/** An instance of {@link Warmup}. */
export type Warmup = InstanceType<typeof Warmup>;
