import type { Operation, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { Model } from '../../core/model.js';
import { param, type Rule } from '../../core/param.js';
import { aFunction } from '../../core/rules.js';
import { isModel, isSupervised, traitsOf } from '../../core/traits.js';
import { children } from '../../core/walk.js';
import { Unknown } from '../../scitypes/hierarchy.js';

type StepFunction = (input: unknown) => unknown;

/** Lets a plain function be trained, compared and applied like any other step. */
const FunctionStep = defineModel({
  name: 'FunctionStep',
  kind: 'static',
  doc: 'Applies a function.',
  params: { apply: param.of(aFunction<StepFunction>(), { doc: 'The function.' }) },
  supportsInfinity: true,
  unseenLevels: 'passed',
  transform: (model, input) => model.apply(input),
});

/** What a pipeline's fields may hold. */
export const aStep: Rule<Model | StepFunction> = {
  type: 'a model built with new, or a plain function',
  accepts: (value): value is Model | StepFunction =>
    isModel(value) || (typeof value === 'function' && !isModel(value.prototype)),
};

/** One step of a pipeline. */
export interface NamedStep {
  readonly name: string;
  readonly model: Model;
  readonly traits: Traits;
}

/** The steps of a pipeline by their part in it. */
export interface Stages {
  readonly all: readonly NamedStep[];
  /** The steps that transform the features. */
  readonly before: readonly NamedStep[];
  /** The last supervised step, or else the last step. */
  readonly main: NamedStep;
  /** The steps that transform the predictions. */
  readonly after: readonly NamedStep[];
}

/** Sorts the fields of a pipeline into stages. */
export function stagesOf(pipeline: object): Stages {
  const all = children(pipeline).map(([name, step]): NamedStep => {
    const model = isModel(step) ? step : new FunctionStep({ apply: step as StepFunction });
    return { name, model, traits: traitsOf(model) };
  });
  const supervised = all.findLastIndex(({ traits }) => isSupervised(traits.kind));
  const main = supervised < 0 ? all.length - 1 : supervised;
  return { all, before: all.slice(0, main), main: all[main], after: all.slice(main + 1) };
}

function has(step: NamedStep, operation: Operation): boolean {
  return step.traits.operations.includes(operation);
}

/** Why these steps make no pipeline, if they do not. */
export function findPipelineProblem(pipeline: object): string | undefined {
  const { all, before, after } = stagesOf(pipeline);
  if (all.length === 0) {
    return 'it needs at least one step.';
  }
  const learner = after.find(({ traits }) => traits.kind !== 'static');
  if (learner) {
    return `'${learner.name}' learns, but follows the supervised step, which only functions may.`;
  }
  const resampler = all.find(({ traits }) => traits.isResampler);
  if (resampler) {
    return `'${resampler.name}' changes the rows and the target. Use it in a BalancedModel.`;
  }
  const dead = before.find((step) => !has(step, 'transform'));
  return dead && `'${dead.name}' has no transform, so it can only be the last step.`;
}

function operationsOf({ before, main, after }: Stages): Operation[] {
  const isUndone = after.length === 0 && before.every((step) => has(step, 'inverseTransform'));
  const lacking = [!isUndone && 'inverseTransform', after.length > 0 && 'decisionScores'];
  return main.traits.operations.filter((operation) => !lacking.includes(operation));
}

function unseenLevelsOf(steps: readonly NamedStep[]): Traits['unseenLevels'] {
  const policies = steps.map(({ traits }) => traits.unseenLevels);
  if (policies.includes('handled')) {
    return 'handled';
  }
  return policies.includes('refused') ? 'refused' : 'passed';
}

/** A pipeline takes what its first step takes, and does what its main step does. */
export function pipelineTraits(pipeline: object, { tags }: Traits): Traits {
  const stages = stagesOf(pipeline);
  const { before, main, after } = stages;
  const trained = [...before, main];
  const first = trained[0].traits;
  const iterative = trained.findLast(({ traits }) => traits.iterationParameter !== null);
  const target = trained.findLast(({ traits }) => traits.targetInFit)?.traits.target;
  const weighted = isSupervised(main.traits.kind) ? [main] : trained;
  return {
    ...main.traits,
    tags,
    ...(main.traits.kind === 'static' && { kind: 'unsupervised' }),
    ...(after.length > 0 && {
      kind: 'deterministic',
      predictionType: 'deterministic',
      hasIntervals: false,
    }),
    input: first.input,
    supportsInfinity: first.supportsInfinity,
    isScaleSensitive: first.isScaleSensitive,
    needsNonNegative: first.needsNonNegative,
    target: target ?? Unknown,
    targetInFit: target !== undefined,
    supportsWeights: weighted.some(({ traits }) => traits.supportsWeights),
    unseenLevels: unseenLevelsOf(trained),
    iterationParameter: iterative
      ? `${iterative.name}.${iterative.traits.iterationParameter}`
      : null,
    operations: operationsOf(stages),
  };
}
