import type { FitContext, RunOptions } from '../core/context.js';
import { listOf } from '../core/rules.js';
import { validateStructs } from '../core/struct.js';
import { run, RUN_OPTIONS } from '../execution/run.js';
import { MltsError } from '../support/errors.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import {
  aControl,
  asCycleControl,
  type Control,
  type Cycle,
  lacking,
  reasonOf,
  type Trainable,
} from './control.js';

/** How a controlled loop ended. */
export interface LoopResult {
  readonly nCycles: number;
  readonly nIterations: number;
  /** The reason of each control that asked to stop. */
  readonly stoppedBy: readonly string[];
}

/** Why these controls would never train, if so. */
export function findControlsProblem(controls: readonly Control[]): string | undefined {
  const trains = controls.some((control) => asCycleControl(control).trains);
  return trains ? undefined : 'no control trains. Add new Step() to the controls.';
}

function checkNeeds(control: Control, trainable: Trainable): void {
  if (control.needsLoss && !trainable.loss) {
    throw lacking(control, 'a loss');
  }
  if (control.needsTrainingLosses && !trainable.trainingLosses) {
    throw lacking(control, 'training losses');
  }
}

/** The view of the training that all cycles share. */
function cycleView(trainable: Trainable, context: FitContext): Omit<Cycle, 'number'> {
  let iterations = 0;
  let loss: Promise<number | undefined> | undefined;
  return {
    trainable,
    iterations: () => iterations,
    async train(n) {
      await trainable.train(n);
      iterations += n;
      loss = undefined;
    },
    loss() {
      loss ??= Promise.resolve(trainable.loss?.());
      return loss;
    },
    log: (message, level) => context.info(message, level),
    warn: (message) => context.warn(message),
  };
}

/** Applies a control, and gives its reason to stop. */
export async function applyControl(
  control: Control,
  cycle: Cycle,
  state: unknown,
): Promise<string | undefined> {
  return reasonOf(control, await asCycleControl(control).apply(cycle, state));
}

/** Applies all controls in order, cycle after cycle, until a cycle in which one asks to stop. */
export async function runControls(
  trainable: Trainable,
  controls: readonly Control[],
  context: FitContext,
): Promise<LoopResult> {
  controls.forEach((control) => checkNeeds(control, trainable));
  const states = controls.map((control) => asCycleControl(control).initialState?.());
  const view = cycleView(trainable, context);
  const stoppedBy: string[] = [];
  let nCycles = 0;
  while (stoppedBy.length === 0) {
    await context.pause();
    nCycles++;
    const cycle = { ...view, number: nCycles };
    for (const [i, control] of controls.entries()) {
      const reason = await applyControl(control, cycle, states[i]);
      stoppedBy.push(...(reason === undefined ? [] : [reason]));
    }
    context.progress({ label: 'cycles', done: nCycles, total: Infinity });
  }
  stoppedBy.forEach((reason) => context.info(`Stopped by ${reason}`));
  return { nCycles, nIterations: view.iterations(), stoppedBy };
}

/** Trains any object that can train a step, for as long as the controls allow. */
export async function trainWithControls(
  trainable: Trainable,
  controls: readonly Control[],
  options: RunOptions = {},
): Promise<LoopResult> {
  const owner = 'trainWithControls';
  checkOptionNames(owner, options, RUN_OPTIONS);
  if (typeof trainable?.train !== 'function') {
    throw invalidOption(owner, 'the first argument', 'an object with train(n)', trainable);
  }
  if (!listOf(aControl).accepts(controls)) {
    throw invalidOption(owner, 'controls', listOf(aControl).type, controls);
  }
  validateStructs(controls);
  const problem = findControlsProblem(controls);
  if (problem) {
    throw new MltsError('INVALID_OPTION', `${owner}: ${problem}`);
  }
  return run(owner, options, (context) => runControls(trainable, controls, context));
}
