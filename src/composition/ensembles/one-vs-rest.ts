import type { Memo } from '../../core/declaration.js';
import type { FittedParamsOf, Model, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, forwardedTraits, nameOf, traitsOf } from '../../core/traits.js';
import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Classes, classesOf, type Label } from '../../data/columns/levels.js';
import { type Data, nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import type { TrainingData } from '../../data/training-data.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, predictWith } from '../../machines/operations.js';
import { sum } from '../../numerics/statistics/statistics.js';
import { Finite, OrderedFactor } from '../../scitypes/hierarchy.js';
import { isSubtype, vectorOf } from '../../scitypes/scitype.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';

const PARAMS = {
  model: param.of(aModel, { doc: 'A probabilistic classifier that takes two classes.' }),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

const YES_OR_NO: Classes = { levels: [false, true], ordered: true };

interface Fitted extends Classes {
  /** The codes of the classes that training had. */
  readonly present: Int32Array;
  /** One for each of those; but of two classes, the first needs none. */
  readonly members: readonly Fit[];
}

/** Something of each member, and the class that each tells from the rest. */
interface ByClass<T> {
  readonly classes: readonly Label[];
  readonly members: readonly T[];
}

function findProblem({ model }: Fields): string | undefined {
  const { kind, target } = traitsOf(model);
  return kind === 'probabilistic' && isSubtype(vectorOf(OrderedFactor(2)), target)
    ? undefined
    : `model must predict the probabilities of two classes, and ${nameOf(model)} does not.`;
}

function modelled(present: Int32Array): number[] {
  return Array.from(present.length === 2 ? present.subarray(1) : present);
}

function byClass<T>({ levels, present, members }: Fitted, view: (fit: Fit) => T): ByClass<T> {
  return { classes: modelled(present).map((code) => levels[code]), members: members.map(view) };
}

async function trainMembers(
  { model }: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, ByClass<unknown>>> {
  const target = data.y as Categorical;
  const counts = levelCounts(target);
  const present = allRows(counts.length).filter((code) => counts[code] > 0);
  const isClass = (own: number): Categorical =>
    new Categorical(
      target.codes.map((code) => Number(code === own)),
      YES_OR_NO,
    );
  const targets = context.remember('targets', [], () => modelled(present).map(isClass));
  const jobs = targets.map((y, k) => ({ name: `class ${k}`, model, data: { ...data, y } }));
  const fitted = {
    ...classesOf(target),
    present,
    members: await context.trainAll(jobs, 'classes'),
  };
  return { fitted, report: byClass(fitted, ({ report }) => report) };
}

function predictClasses(fitted: Fitted, X: Data, memo: Memo = {}): UnivariateFiniteVector {
  const { present, members, levels } = fitted;
  const memos = (memo.value ??= []) as Memo[];
  const scores = members.map((fit, k) => {
    const yhat = predictWith(fit, X, { passUnseen: true, memo: (memos[k] ??= {}) });
    return (yhat as UnivariateFiniteVector).pdf(true);
  });
  if (present.length === 2) {
    scores.unshift(scores[0].map((p) => 1 - p));
  }
  const probabilities = new Float64Array(nRowsOf(X) * levels.length);
  for (let row = 0; row < scores[0].length; row++) {
    const total = sum(scores.map((score) => score[row]));
    for (let k = 0; k < present.length; k++) {
      const share = total === 0 ? 1 / present.length : scores[k][row] / total;
      probabilities[row * levels.length + present[k]] = share;
    }
  }
  return new UnivariateFiniteVector(probabilities, fitted);
}

/** A classifier made of one copy of `M` for each class. */
export type OneVsRestClassifier<M extends Model = Model> = Omit<Fields, 'model'> & {
  model: M;
} & Model<{
    name: 'OneVsRestClassifier';
    kind: 'probabilistic';
    prediction: UnivariateFiniteVector;
    output: never;
    fittedParams: ByClass<FittedParamsOf<M>>;
    report: ByClass<ReportOf<M>>;
  }>;

/** Lets a classifier of two classes take many, by telling each class from all the others. */
export const OneVsRestClassifier = defineWrapper({
  name: 'OneVsRestClassifier',
  package: MLTS,
  doc:
    'Lets a classifier of two classes take many, by telling each class from all the others. ' +
    "Each row's probabilities are scaled to add up to 1.",
  params: PARAMS,
  validate: findProblem,
  traits: ({ model }) => ({
    target: vectorOf(Finite),
    iterationParameter: forwardedTraits(model, 'model').iterationParameter,
  }),
  fit: trainMembers,
  members: ({ members }) => members,
  own: {
    predict: (fitted, X, { memo }) => predictClasses(fitted, X, memo),
    fittedParams: (fitted) => byClass(fitted, fittedParamsOf),
  },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => OneVsRestClassifier<M>;
