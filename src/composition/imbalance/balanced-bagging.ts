import type { FitContext } from '../../core/context.js';
import type { FitResult, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { reseeded } from '../../core/paths.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import { sameExcept } from '../../core/walk.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { gatherIntegers } from '../../data/rows/rows.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf } from '../../machines/operations.js';
import { trainMany } from '../../machines/train-many.js';
import type { TrainingData } from '../../machines/training-data.js';
import { rowsByClass, smallestSize } from '../../data/rows/class-rows.js';
import { joinRows } from '../../resampling/strategy.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { Random } from '../../support/random.js';
import { meanImportances, predictTogether } from '../../wrapping/combine.js';
import { commonScitype } from '../../wrapping/common-scitype.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'The probabilistic classifier that each member is a copy of.' }),
  n: param.integer({
    default: 20,
    min: 1,
    doc: 'The number of members. Raising it adds members, and lowering it drops the last.',
  }),
  rng: param.seed(),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

interface Bag {
  readonly members: readonly Fit[];
}

function targetOf({ model }: Fields): Scitype | undefined {
  return commonScitype('vector', [vectorOf(Finite), traitsOf(model).target]);
}

function findProblem(fields: Fields): string | undefined {
  return traitsOf(fields.model).kind === 'probabilistic' && targetOf(fields)
    ? undefined
    : `model must predict class probabilities, and ${nameOf(fields.model)} does not.`;
}

function baggingTraits(fields: Fields): Traits {
  const traits = traitsOf(fields.model);
  return {
    ...traits,
    target: targetOf(fields) ?? traits.target,
    iterationParameter: 'n',
    operations: traits.operations.filter((x) => x === 'predict' || x === 'featureImportances'),
  };
}

/** Gives the rows of each member: all of the smallest class, and as many of each other. */
function rowSampler({ rng }: Fields, { y, weights }: TrainingData): (member: number) => Int32Array {
  const classes = rowsByClass(y as Categorical)
    .map((one) => ({ ...one, rows: one.rows.filter((row) => weights?.[row] !== 0) }))
    .filter(({ rows }) => rows.length > 0);
  const size = smallestSize(classes);
  return (member) => {
    const random = new Random(rng, 'member', member);
    const parts = classes.map(({ rows }) => gatherIntegers(rows, random.sample(rows.length, size)));
    return joinRows(parts).sort();
  };
}

async function trainMembers(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  kept: readonly Fit[] = [],
): Promise<FitResult<Bag, { members: unknown[] }>> {
  const data = { X, y, weights };
  const rowsOf = rowSampler(fields, data);
  const jobs = Array.from({ length: fields.n - kept.length }, (_, i) => {
    const member = kept.length + i;
    const model = reseeded(fields.model, fields.rng, 'member', member);
    return { model, data, rows: rowsOf(member) };
  });
  const trainings = await trainMany(jobs, context, 'members');
  const members = [...kept, ...trainings.map(({ fit }) => fit)];
  return { fitted: { members }, report: { members: members.map(({ report }) => report) } };
}

/** An ensemble of copies of `M`, each trained on classes of equal size. */
export type BalancedBaggingClassifier<M extends Model = Model> = Omit<Fields, 'model'> & {
  model: M;
} & Model<{
    name: 'BalancedBaggingClassifier';
    kind: 'probabilistic';
    prediction: UnivariateFiniteVector;
    output: never;
    fittedParams: { readonly members: readonly FittedParamsOf<M>[] };
    report: { readonly members: readonly ReportOf<M>[] };
  }>;

/** Averages copies of a classifier, each trained on classes of equal size. */
export const BalancedBaggingClassifier = defineModel({
  name: 'BalancedBaggingClassifier',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Averages the probabilities of copies of a classifier, each trained on classes of equal ' +
    'size. A member gets every row of the smallest class, and as many random rows of each other.',
  tags: ['imbalance', 'ensemble'],
  params: PARAMS,
  iterationParameter: 'n',
  validate: findProblem,
  traits: baggingTraits,
  fit: (fields, data, context) => trainMembers(fields, data, context),
  update: (fields, data, { model: last, fitted }, context) =>
    sameExcept(fields, last, ['n', 'acceleration'])
      ? trainMembers(fields, data, context, fitted.members.slice(0, fields.n))
      : undefined,
  predict: ({ members }, X, { memo }) => predictTogether(members, [], X, memo),
  featureImportances: ({ members }) => meanImportances(members),
  fittedParams: ({ members }) => ({ members: members.map(fittedParamsOf) }),
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => BalancedBaggingClassifier<M>;
