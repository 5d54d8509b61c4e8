// What the wrappers of several named models share.
import type { Operation, Traits } from '../core/declaration.js';
import type { FittedParamsOf, Model, ReportOf } from '../core/model.js';
import type { Params } from '../core/param.js';
import { isSupervised, nameOf, sharedQuantile, traitsOf } from '../core/traits.js';
import { children } from '../core/walk.js';
import type { Fit } from '../machines/fit.js';
import { type Scitype, union } from '../scitypes/scitype.js';
import { commonScitype } from './common-scitype.js';

/** Values under the names that the user gave, in the user's order. */
export type Named<T> = Readonly<Record<string, T>>;

/** The options that are not among `Fixed`: the members, under the user's names. */
export type MembersOf<Options, Fixed> = { [K in Exclude<keyof Options, keyof Fixed>]: Options[K] };

/** Makes the compiler check the fixed options, and that every other is a `Member`. */
export type WithMembers<Options, Fixed, Member = Model> = {
  [K in keyof Options]: K extends keyof Fixed ? Fixed[K] | undefined : Member;
};

/** The report of each named model. */
export type ReportsOf<Models> = { [K in keyof Models]: ReportOf<Extract<Models[K], Model>> };

/** The fitted parameters of each named model. */
export type FittedParamsByName<Models> = {
  [K in keyof Models]: FittedParamsOf<Extract<Models[K], Model>>;
};

/** The fields of a wrapper that are not among its declared options. */
export function membersOf<Member = Model>(wrapper: object, params: Params): Named<Member> {
  const members = children(wrapper).filter(([name]) => !Object.hasOwn(params, name));
  return Object.fromEntries(members) as Named<Member>;
}

/** The same names with other values. */
export function mapNamed<A, B>(named: Named<A>, change: (value: A, name: string) => B): Named<B> {
  return Object.fromEntries(Object.entries(named).map(([name, x]) => [name, change(x, name)]));
}

/** The data that has all of these scitypes. It is the empty union if there is none. */
export function sharedScitype(scitypes: readonly Scitype[]): Scitype {
  if (scitypes.every((scitype) => scitype === scitypes[0])) {
    return scitypes[0];
  }
  const containers = ['table', 'vector'] as const;
  return union(...containers.flatMap((container) => commonScitype(container, scitypes) ?? []));
}

/** Those of the `wanted` operations that a model has. */
export function operationsAmong({ operations }: Traits, wanted: readonly Operation[]): Operation[] {
  return operations.filter((operation) => wanted.includes(operation));
}

/** What models that all get the same data can do with it. */
export function sharedTraits(models: readonly Model[]): Traits {
  const all = models.map(traitsOf);
  const policies = all.map(({ unseenLevels }) => unseenLevels);
  return {
    ...all[0],
    input: sharedScitype(all.map(({ input }) => input)),
    target: sharedScitype(all.map(({ target }) => target)),
    supportsWeights: all.every(({ supportsWeights }) => supportsWeights),
    supportsInfinity: all.every(({ supportsInfinity }) => supportsInfinity),
    isScaleSensitive: all.some(({ isScaleSensitive }) => isScaleSensitive),
    needsNonNegative: all.some(({ needsNonNegative }) => needsNonNegative),
    needsNonNegativeTarget: all.some(({ needsNonNegativeTarget }) => needsNonNegativeTarget),
    predictedQuantile: sharedQuantile(all),
    unseenLevels: policies.every((policy) => policy === policies[0]) ? policies[0] : 'refused',
    hasIntervals: false,
    iterationParameter: null,
    operations: operationsAmong(all[0], ['predict', 'featureImportances']).filter((operation) =>
      all.every(({ operations }) => operations.includes(operation)),
    ),
  };
}

/** Why these models cannot all learn to predict one target, if they cannot. */
export function findLearnersProblem(models: Named<Model>): string | undefined {
  const entries = Object.entries(models);
  if (entries.length === 0) {
    return 'it needs at least one model, under a name of your choice, as in { tree: model }.';
  }
  const idle = entries.find(([, model]) => !isSupervised(traitsOf(model).kind));
  if (idle) {
    return `'${idle[0]}' must be a supervised model, and ${nameOf(idle[1])} is not.`;
  }
  if (sharedTraits(Object.values(models)).target === union()) {
    const targets = entries.map(([name, model]) => `'${name}' takes ${traitsOf(model).target}`);
    return `no target suits all its models: ${targets.join(', ')}. Use only classifiers or only regressors.`;
  }
  return undefined;
}

/** The report of each fit. */
export function reportsOf(fits: Named<Fit>): Named<unknown> {
  return mapNamed(fits, ({ report }) => report);
}
