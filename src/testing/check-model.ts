import type { Model } from '../core/model.js';
import { declarationOf, isModel, nameOf, traitsOf } from '../core/traits.js';
import type { DataSource } from '../data/data.js';
import { run } from '../execution/run.js';
import { checkTrainingData, readTrainingData } from '../machines/read-data.js';
import { snapshot } from '../machines/train.js';
import { Unknown } from '../scitypes/hierarchy.js';
import { messageOf, MltsError, throwIfAborted } from '../support/errors.js';
import { formatGrid, hang, plural, printAs } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import type { Check } from './check.js';
import { COMPOSITE_CHECKS } from './checks/composites.js';
import { HARD_DATA_CHECKS } from './checks/hard-data.js';
import { INVARIANCE_CHECKS } from './checks/invariance.js';
import { NEW_DATA_CHECKS } from './checks/new-data.js';
import { OPERATION_CHECKS, trains } from './checks/operations.js';
import { REFIT_CHECKS } from './checks/refits.js';
import { roundTrip } from './checks/saving.js';
import { STATE_CHECKS } from './checks/state.js';
import { WEIGHT_CHECKS } from './checks/weights.js';
import { withFewIterations } from './options.js';
import { generateSamples, type Samples } from './samples.js';
import { Subject } from './subject.js';

/** Options of {@link checkModel}. */
export interface CheckModelOptions {
  /** Features to use in place of generated ones. A few dozen rows are enough. */
  readonly X?: DataSource;
  /** The target that goes with `X`. */
  readonly y?: DataSource;
  /** How far results that should agree may differ: absolute below 1, relative above. Default 1e-6. */
  readonly tolerance?: number;
  /** Stops the checks, which then reject with an `ABORTED` error. */
  readonly signal?: AbortSignal;
}

/** What became of one check. */
export interface CheckOutcome {
  readonly name: string;
  readonly status: 'passed' | 'skipped';
  /** Why it was skipped. */
  readonly reason?: string;
}

/** The result of {@link checkModel}. It prints as a table. */
export interface ModelCheck {
  /** The name of the model's type. */
  readonly model: string;
  readonly checks: readonly CheckOutcome[];
}

const DEFAULT_TOLERANCE = 1e-6;

const CHECKS: readonly Check[] = [
  trains,
  ...STATE_CHECKS,
  roundTrip,
  ...NEW_DATA_CHECKS,
  ...HARD_DATA_CHECKS,
  ...INVARIANCE_CHECKS,
  ...WEIGHT_CHECKS,
  ...REFIT_CHECKS,
  ...OPERATION_CHECKS,
  ...COMPOSITE_CHECKS,
];

/** The data that a model is checked on: what was given, or else generated. */
export function samplesFor(model: Model, { X, y }: CheckModelOptions): Samples {
  const traits = traitsOf(model);
  const isStatic = declarationOf(model).kind === 'static';
  const needsTarget = traits.targetInFit || (isStatic && traits.target !== Unknown);
  if (X !== undefined || y !== undefined) {
    const data = readTrainingData('checkModel', X, needsTarget ? y : undefined);
    checkTrainingData(nameOf(model), { ...traits, targetInFit: needsTarget }, data);
    const main = { ...data, label: 'the given data', probe: data.X };
    return { main, complete: main, others: [] };
  }
  const samples = generateSamples(traits, needsTarget);
  if (!samples) {
    const message =
      `checkModel cannot make data for ${nameOf(model)}, which takes ${traits.input}` +
      `${needsTarget ? ` and ${traits.target}` : ''}. Pass some: checkModel(model, { X, y }).`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  return samples;
}

function toResult(model: string, checks: readonly CheckOutcome[]): ModelCheck {
  const nPassed = checks.filter(({ status }) => status === 'passed').length;
  const cells = checks.map(({ name, status, reason }) => [name, status, reason ?? '']);
  const title = `${model} passed ${plural(nPassed, 'check')}`;
  return printAs(
    { model, checks },
    () => `${title}\n${formatGrid(['check', 'status', 'reason'], cells)}`,
  );
}

async function runChecks(subject: Subject): Promise<ModelCheck> {
  const outcomes: CheckOutcome[] = [];
  const failures: { name: string; error: unknown }[] = [];
  for (const check of CHECKS) {
    const { name } = check;
    const applies = check.appliesTo(subject);
    if (applies !== true) {
      outcomes.push({ name, status: 'skipped', reason: applies });
      continue;
    }
    try {
      await check.run(subject);
      outcomes.push({ name, status: 'passed' });
    } catch (error) {
      throwIfAborted(subject.context.signal);
      failures.push({ name, error });
      if (check === trains) {
        // Every other check would fail for the same reason.
        break;
      }
    }
  }
  throwIfAborted(subject.context.signal);
  const model = nameOf(subject.model);
  if (failures.length > 0) {
    const lines = failures.map(({ name, error }) => `\n- ${name}: ${hang(messageOf(error))}`);
    const message = `${model} failed ${plural(failures.length, 'check')}:${lines.join('')}`;
    throw new MltsError('CHECK_FAILED', message, { cause: failures[0].error });
  }
  return toResult(model, outcomes);
}

/**
 * Checks that a model keeps the promises that its traits make. A class is checked with its default
 * options. Rejects with one `CHECK_FAILED` error that names every failed check and what differed.
 */
export async function checkModel(
  model: Model | (new () => Model),
  options: CheckModelOptions = {},
): Promise<ModelCheck> {
  checkOptionNames('checkModel', options, ['X', 'y', 'tolerance', 'signal']);
  const { tolerance = DEFAULT_TOLERANCE, signal } = options;
  if (!(Number.isFinite(tolerance) && tolerance >= 0)) {
    throw invalidOption('checkModel', 'tolerance', 'a number ≥ 0', tolerance);
  }
  const isClass = typeof model === 'function' && isModel(model.prototype);
  const instance = withFewIterations(snapshot(isClass ? new model() : (model as Model)));
  const samples = samplesFor(instance, options);
  return run('checkModel', { signal, verbosity: -1, acceleration: 'serial' }, (context) =>
    runChecks(new Subject(instance, samples, context, tolerance)),
  );
}
