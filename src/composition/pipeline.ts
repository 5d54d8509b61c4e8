import type { FittedParamsOf, Model, Prediction, PredictionOf, ReportOf } from '../core/model.js';
import { isModel, nameOf } from '../core/traits.js';
import type { Data } from '../data/data.js';
import type { Table } from '../data/table.js';
import { isPlainObject } from '../support/values.js';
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
type MainOf<Steps> = OrElse<Extract<Steps[keyof Steps], Supervised>, ModelsIn<Steps>>;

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

type IsCapital<Letter extends string> = Letter extends Lowercase<Letter> ? false : true;
type IsSmall<Letter extends string> = Letter extends Uppercase<Letter> ? false : true;

/** {@link camelCase}, for the compiler. */
type CamelCase<Name extends string> = Name extends `${infer A}${infer B}${infer C}${infer Rest}`
  ? [IsCapital<B>, IsSmall<C>] extends [true, false]
    ? `${Lowercase<A>}${CamelCase<`${B}${C}${Rest}`>}`
    : Uncapitalize<Name>
  : Lowercase<Name>;

type FreeName<Name extends string, Taken, Suffixes = ['', 2, 3, 4, 5, 6]> = Suffixes extends [
  infer Suffix extends string | number,
  ...infer Later,
]
  ? `${Name}${Suffix}` extends Taken
    ? FreeName<Name, Taken, Later>
    : `${Name}${Suffix}`
  : never;

type BaseName<Step> = Step extends Model ? CamelCase<Step['~types']['name']> : 'f';

/** Steps under the names that {@link pipeline} gives them. */
export type AutoNamed<List, Named = object> = List extends [infer Step, ...infer Later]
  ? AutoNamed<Later, Named & Record<FreeName<BaseName<Step>, keyof Named>, Step>>
  : { [K in keyof Named]: Named[K] };

/** `OneHotEncoder` gives `oneHotEncoder`, `PCA` gives `pca`, `KNNRegressor` gives `knnRegressor`. */
function camelCase(name: string): string {
  return name.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (capitals) => capitals.toLowerCase());
}

/** The steps under names made from their types, numbered from 2 where they would clash. */
export function autoNamed<Step>(steps: readonly Step[]): Record<string, Step> {
  const named = new Map<string, Step>();
  for (const step of steps) {
    const base = isModel(step) ? camelCase(nameOf(step)) : 'f';
    let name = base;
    for (let suffix = 2; named.has(name); suffix++) {
      name = base + suffix;
    }
    named.set(name, step);
  }
  return Object.fromEntries(named);
}

/**
 * Chains transformers, plain functions and at most one supervised model into one model. Steps given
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
