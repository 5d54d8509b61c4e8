import type {
  FittedParamsOf,
  Model,
  Prediction,
  PredictionOf,
  ReportOf,
} from '../../core/model.js';
import type { Data } from '../../data/data.js';
import type { Table } from '../../data/tables/table.js';
import { isPlainObject } from '../../support/values.js';
import { type AutoNamed, autoNamed } from '../names.js';
import { PipelineModel } from './pipeline-model.js';

/**
 * A model, or a plain function. A function's argument is taken for a table; one that follows the
 * supervised step gets its predictions, and should say so in its parameter's type.
 */
export type PipelineStep = Model | ((X: Table) => unknown) | CallableFunction;

type StepsByName = Readonly<Record<string, PipelineStep>>;
type Supervised = Model & { '~types': { kind: 'deterministic' | 'probabilistic' } };
type ModelsIn<Steps> = Extract<Steps[keyof Steps], Model>;
type OrElse<T, Fallback> = [T] extends [never] ? Fallback : T;
type SupervisedIn<Steps> = Extract<Steps[keyof Steps], Supervised>;
/** Of several supervised steps, all but the last serve as transformers. */
type MainOf<Steps> = OrElse<
  Extract<SupervisedIn<Steps>, { '~types': { output: never } }>,
  OrElse<SupervisedIn<Steps>, ModelsIn<Steps>>
>;

/** What the functions that take predictions, not tables, return. */
type PostProcessed<Step> = Step extends (X: Table) => unknown
  ? never
  : Step extends (yhat: never) => infer Result
    ? OrElse<Extract<Result, Prediction>, Data>
    : never;

type Learners<Steps> = {
  [
    K in keyof Steps as Steps[K] extends Model
      ? Steps[K]['~types']['kind'] extends 'static'
        ? never
        : K
      : never
  ]: Extract<Steps[K], Model>;
};

/** What the compiler knows of a pipeline of these steps. */
export interface PipelineTypes<Steps> {
  readonly name: 'Pipeline';
  readonly kind: OrElse<Extract<MainOf<Steps>, Supervised>['~types']['kind'], 'unsupervised'>;
  readonly prediction: OrElse<PostProcessed<Steps[keyof Steps]>, PredictionOf<MainOf<Steps>>>;
  readonly output: Data;
  readonly fittedParams: { [K in keyof Learners<Steps>]: FittedParamsOf<Learners<Steps>[K]> };
  readonly report: { [K in keyof Learners<Steps>]: ReportOf<Learners<Steps>[K]> };
}

/** A model whose options are its steps. */
export type Pipeline<Steps> = Steps & Model<PipelineTypes<Steps>>;

/**
 * Chains transformers, plain functions and perhaps a supervised model into one model. Steps given
 * in a list are named after their types: `standardizer`, `pca`, and `f` for a function.
 */
export function pipeline<List extends [PipelineStep, ...PipelineStep[]]>(
  ...steps: List
): Pipeline<AutoNamed<List>>;
export function pipeline<Steps extends StepsByName>(steps: Steps): Pipeline<Steps>;
export function pipeline(...steps: PipelineStep[]): Model;
export function pipeline(...steps: unknown[]): unknown {
  const [first] = steps;
  return new PipelineModel(steps.length === 1 && isPlainObject(first) ? first : autoNamed(steps));
}
