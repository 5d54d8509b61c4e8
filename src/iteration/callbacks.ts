import type { Model } from '../core/model.js';
import { MLTS } from '../core/packages.js';
import { param, type Rule } from '../core/param.js';
import { aFunction } from '../core/rules.js';
import { defineStruct, type Struct } from '../core/struct.js';
import type { Machine } from '../machines/machine.js';
import type { Evaluation } from '../resampling/evaluation.js';
import { formatValue } from '../support/format.js';
import { type Cycle, type CycleControl, lacking, type Needs, type Verdict } from './control.js';
import { HoldoutTraining } from './holdout-training.js';

/** A function of `Value`. One whose parameter has a narrower or another type will do too. */
export type Listener<Value> = ((value: Value) => unknown) | CallableFunction;

/** The options of a control that calls a function. */
export interface CallbackOptions<Value> {
  /** By default the value is logged. It may be async. */
  f: Listener<Value> | null;
  /** Whether training stops when `f` returns true. */
  stopIfTrue: boolean;
}

/** The class of a control that calls a function on a `Value` in every cycle. */
export type CallbackType<Value> = new (
  options?: Listener<Value> | Partial<CallbackOptions<Value>>,
) => CallbackOptions<Value> & CycleControl & Struct;

const aListener: Rule<(value: unknown) => unknown> = aFunction();

function defineCallback<Value>(
  name: string,
  read: (cycle: Cycle, control: object) => Value | Promise<Value>,
  needs: Needs = {},
): CallbackType<Value> {
  return defineStruct({
    name,
    package: MLTS,
    shorthand: 'f',
    params: {
      f: param.of(aListener, {
        default: null,
        doc: 'The function. By default the value is logged.',
        trainingOnly: true,
      }),
      stopIfTrue: param.boolean({ default: false, doc: 'Whether to stop when `f` returns true.' }),
    },
    methods: {
      ...needs,
      async apply(cycle: Cycle): Promise<Verdict> {
        const value = await read(cycle, this);
        if (!this.f) {
          cycle.log(`${name}: ${formatValue(value)}`, 0);
        }
        const answer = await this.f?.(value);
        return this.stopIfTrue && answer === true && `${name}: its function returned true.`;
      },
    },
  }) as unknown as CallbackType<Value>;
}

/** What callbacks receive: under `IteratedModel` a machine, and otherwise the trained object. */
function exposed({ trainable }: Cycle): Machine {
  return (trainable.expose?.() ?? trainable) as Machine;
}

/** The training of an `IteratedModel`, for a control that works with nothing else. */
export function requireIteratedModel({ trainable }: Cycle, control: object): HoldoutTraining {
  if (!(trainable instanceof HoldoutTraining)) {
    throw lacking(control, 'the machine of an IteratedModel');
  }
  return trainable;
}

/** Calls a function on what is being trained: under `IteratedModel`, a machine. */
export const Callback = defineCallback('Callback', exposed);

/** Calls a function on the loss. */
export const WithLossDo = defineCallback('WithLossDo', (cycle) => cycle.loss() as Promise<number>, {
  needsLoss: true,
});

/** Calls a function on the training losses of the latest step. */
export const WithTrainingLossesDo = defineCallback(
  'WithTrainingLossesDo',
  ({ trainable }) => Array.from(trainable.trainingLosses?.() ?? []),
  { needsTrainingLosses: true },
);

/** Calls a function on the number of the cycle, counted from 1. */
export const WithNumberDo = defineCallback('WithNumberDo', (cycle) => cycle.number);

/** Calls a function on the number of iterations so far. */
export const WithIterationsDo = defineCallback('WithIterationsDo', (cycle) =>
  cycle.trainable instanceof HoldoutTraining ? cycle.trainable.iterations : cycle.iterations(),
);

/** Calls a function on the evaluation on the held-out rows. */
export const WithEvaluationDo = defineCallback<Evaluation>('WithEvaluationDo', (cycle, control) =>
  requireIteratedModel(cycle, control).evaluation(),
);

/** Calls a function on a machine with the latest fit. */
export const WithMachineDo = defineCallback<Machine>('WithMachineDo', (cycle, control) =>
  requireIteratedModel(cycle, control).expose(),
);

/** Calls a function on the latest fitted parameters. */
export const WithFittedParamsDo = defineCallback('WithFittedParamsDo', (cycle, control) =>
  requireIteratedModel(cycle, control).expose().fittedParams(),
);

/** Calls a function on the latest report. */
export const WithReportDo = defineCallback('WithReportDo', (cycle, control) =>
  requireIteratedModel(cycle, control).expose().report(),
);

/** Calls a function on the working copy of the model. Changes to it apply from the next step. */
export const WithModelDo = defineCallback<Model>(
  'WithModelDo',
  (cycle, control) => requireIteratedModel(cycle, control).model,
);

const aWatcher = aListener as Rule<Listener<Machine>>;

function watch(watcher: Listener<Machine>, cycle: Cycle): unknown {
  return (watcher as (subject: Machine) => unknown)(exposed(cycle));
}

/** Logs what a function makes of what is being trained. */
export const Info = defineStruct({
  name: 'Info',
  package: MLTS,
  shorthand: 'f',
  params: {
    f: param.of(aWatcher, { default: null, doc: 'Makes the message.', trainingOnly: true }),
  },
  methods: {
    async apply(cycle: Cycle): Promise<void> {
      const value = this.f ? await watch(this.f, cycle) : exposed(cycle);
      cycle.log(typeof value === 'string' ? value : formatValue(value), 0);
    },
  },
});

const ALARM = {
  predicate: param.of(aWatcher, { doc: 'A test of what is being trained.', trainingOnly: true }),
  message: param.string({ default: 'its predicate holds.', doc: 'What is logged.' }),
};

/** Logs a warning in each cycle in which a predicate holds. */
export const Warn = defineStruct({
  name: 'Warn',
  package: MLTS,
  shorthand: 'predicate',
  params: ALARM,
  methods: {
    async apply(cycle: Cycle): Promise<void> {
      if (await watch(this.predicate, cycle)) {
        cycle.warn(`Warn, in cycle ${cycle.number}: ${this.message}`);
      }
    },
  },
});

const anError: Rule<Error> = {
  type: 'an error',
  accepts: (value): value is Error => typeof (value as Partial<Error>)?.message === 'string',
};

/** When a predicate holds, warns and stops, or throws `exception`. */
export const ErrorControl = defineStruct({
  name: 'ErrorControl',
  package: MLTS,
  shorthand: 'predicate',
  params: {
    ...ALARM,
    exception: param.of(anError, { default: null, doc: 'What to throw.', trainingOnly: true }),
  },
  methods: {
    async apply(cycle: Cycle): Promise<Verdict> {
      if (!(await watch(this.predicate, cycle))) {
        return false;
      }
      if (this.exception) {
        throw this.exception;
      }
      const reason = `ErrorControl, in cycle ${cycle.number}: ${this.message}`;
      cycle.warn(reason);
      return reason;
    },
  },
});
