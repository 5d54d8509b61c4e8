import type { FittedParamsOf, Model, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import type { Categorical } from '../../data/columns/categorical.js';
import { rowsByClass, smallestSize } from '../../data/rows/class-rows.js';
import { gatherIntegers } from '../../data/rows/rows.js';
import type { TrainingData } from '../../data/training-data.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { joinRows } from '../../resampling/strategy.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { Random } from '../../support/random.js';
import { commonScitype } from '../../wrapping/common-scitype.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { trainBag } from '../../wrapping/train-members.js';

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

function targetOf({ model }: Fields): Scitype | undefined {
  return commonScitype('vector', [vectorOf(Finite), traitsOf(model).target]);
}

function findProblem(fields: Fields): string | undefined {
  return traitsOf(fields.model).kind === 'probabilistic' && targetOf(fields)
    ? undefined
    : `model must predict class probabilities, and ${nameOf(fields.model)} does not.`;
}

/** Gives the rows of each member: all of the smallest class, and as many of each other. */
function rowSampler({ rng }: Fields, { y }: TrainingData): (member: number) => Int32Array {
  const classes = rowsByClass(y as Categorical);
  const size = smallestSize(classes);
  return (member) => {
    const random = new Random(rng, 'member', member);
    const parts = classes.map(({ rows }) => gatherIntegers(rows, random.sample(rows.length, size)));
    return joinRows(parts).sort();
  };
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
export const BalancedBaggingClassifier = defineWrapper({
  name: 'BalancedBaggingClassifier',
  package: MLTS,
  doc:
    'Averages the probabilities of copies of a classifier, each trained on classes of equal ' +
    'size. A member gets every row of the smallest class, and as many random rows of each other.',
  tags: ['imbalance', 'ensemble'],
  params: PARAMS,
  validate: findProblem,
  traits: (fields, { target }) => ({ target: targetOf(fields) ?? target }),
  fit: async (fields, data, context) => ({
    fitted: {
      members: await trainBag(fields, data, context, { rowsOf: rowSampler(fields, data) }),
    },
  }),
  members: ({ members }) => members,
  own: { iterationParameter: 'n' },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => BalancedBaggingClassifier<M>;
