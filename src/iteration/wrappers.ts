import { MLTS } from '../core/packages.js';
import { param, type Rule } from '../core/param.js';
import { aFunction, either } from '../core/rules.js';
import { defineStruct } from '../core/struct.js';
import { clone } from '../core/walk.js';
import {
  aControl,
  asCycleControl,
  type Control,
  type Cycle,
  type CycleControl,
  ownState,
  type StoppingCriterion,
  type Verdict,
} from './control.js';
import { applyControl } from './loop.js';

const CONTROL = { control: param.of(aControl, { doc: 'The control that is wrapped.' }) };

/** The methods of a wrapper that needs what its control needs, and keeps that control's state. */
function wrapping<Methods extends object>(methods: Methods): Methods & Omit<CycleControl, 'apply'> {
  const inherited = (key: 'needsLoss' | 'needsTrainingLosses' | 'trains'): PropertyDescriptor => ({
    enumerable: true,
    get(this: { control: Control }) {
      return asCycleControl(this.control)[key];
    },
  });
  function initialState(this: { control: Control }): unknown {
    return asCycleControl(this.control).initialState?.();
  }
  return Object.defineProperties(Object.assign(methods, { initialState }), {
    needsLoss: inherited('needsLoss'),
    needsTrainingLosses: inherited('needsTrainingLosses'),
    trains: inherited('trains'),
  });
}

type Schedule = number | ((cycle: number) => boolean);

const aPeriod: Rule<number> = {
  type: 'a whole number ≥ 1',
  accepts: (value): value is number => Number.isInteger(value) && (value as number) >= 1,
};

/** The class behind {@link skip}. */
export const Skip = defineStruct({
  name: 'Skip',
  package: MLTS,
  params: {
    ...CONTROL,
    every: param.of<Schedule, { doc: string }>(either(aPeriod, aFunction()), {
      doc: 'When it acts.',
    }),
  },
  methods: wrapping({
    async apply(
      this: { control: Control; every: Schedule },
      cycle: Cycle,
      state: unknown,
    ): Promise<Verdict> {
      const { every } = this;
      const isDue = typeof every === 'number' ? cycle.number % every === 0 : every(cycle.number);
      return isDue && applyControl(this.control, cycle, state);
    },
  }),
});

/** The class behind {@link louder}. */
export const Louder = defineStruct({
  name: 'Louder',
  package: MLTS,
  params: { ...CONTROL, by: param.integer({ default: 1, doc: 'Added to the verbosity.' }) },
  methods: wrapping({
    async apply(
      this: { control: Control; by: number },
      cycle: Cycle,
      state: unknown,
    ): Promise<Verdict> {
      const log = (message: string, level: number): void => cycle.log(message, level - this.by);
      const reason = await applyControl(this.control, { ...cycle, log }, state);
      if (reason !== undefined) {
        log(reason, 1);
      }
      return reason;
    },
  }),
});

type StateListener = (state: never) => unknown;

/** The class behind {@link withStateDo}. */
export const WithStateDo = defineStruct({
  name: 'WithStateDo',
  package: MLTS,
  params: {
    ...CONTROL,
    f: param.of(aFunction<StateListener>(), { doc: 'Receives the state.', trainingOnly: true }),
  },
  methods: wrapping({
    async apply(
      this: { control: Control; f: StateListener },
      cycle: Cycle,
      state: unknown,
    ): Promise<Verdict> {
      const reason = await applyControl(this.control, cycle, state);
      await this.f(clone(ownState(this.control, state)) as never);
      return reason;
    },
  }),
});

/** A control that acts only in every `every`th cycle, or in those whose number passes a test. */
export function skip(control: Control, every: Schedule): CycleControl {
  return new Skip({ control, every });
}

/** A control that logs as if the verbosity were `by` higher: a criterion then says why it stops. */
export function louder(control: Control, by = 1): CycleControl {
  return new Louder({ control, by });
}

/** A control that also hands a copy of its state to `f`, after each cycle. */
export function withStateDo<State>(
  control: CycleControl<State> | StoppingCriterion<State>,
  f: (state: State) => unknown,
): CycleControl {
  return new WithStateDo({ control, f });
}
