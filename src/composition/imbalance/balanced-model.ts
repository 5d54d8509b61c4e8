import type { FitContext } from '../../core/context.js';
import type { FitResult, Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import type { FittedParamsOf, Model, ReportOf, WrapperTypes } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Rule } from '../../core/param.js';
import {
  aModel,
  declarationOf,
  forwardedTraits,
  isModel,
  isSupervised,
  nameOf,
  traitsOf,
} from '../../core/traits.js';
import { children, sameValue } from '../../core/walk.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { conform, layoutOf } from '../../data/typing/conform.js';
import { toData } from '../../data/data.js';
import { allRows, gatherNumbers } from '../../data/rows/rows.js';
import type { Fit, Training } from '../../machines/fit.js';
import { fittedParamsOf, forwardedOperations, transformStatic } from '../../machines/operations.js';
import { ingestInto, train } from '../../machines/train.js';
import { type TrainingData, viewData } from '../../machines/training-data.js';
import { originsOf } from '../../models/imbalance/resampler.js';
import { Finite, Unknown } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { locateError, MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { divertWarnings } from '../../support/logger.js';
import { commonScitype } from '../../wrapping/common-scitype.js';

interface Fields {
  readonly model: Model;
}

/** What a {@link BalancedModel} reports. */
export interface BalanceReport<M extends Model = Model> {
  /** The report of the inner model. */
  readonly model: ReportOf<M>;
  /** How many rows of each class it was last given, by label. */
  readonly classCounts: Readonly<Record<string, number>>;
}

/** A balancer, and the data that it gave. */
interface Stage {
  readonly balancer: Model;
  readonly data: TrainingData;
}

interface Cache {
  readonly stages: readonly Stage[];
  readonly training: Training;
}

const aBalancer: Rule<Model> = {
  type: 'a resampler built with new, such as new SMOTE()',
  accepts: (value): value is Model =>
    isModel(value) && traitsOf(value).kind === 'static' && traitsOf(value).target !== Unknown,
};

function balancersOf(fields: Fields): [name: string, balancer: Model][] {
  return children(fields).filter(([name]) => name !== 'model') as [string, Model][];
}

function traitsOfParts(fields: Fields): Traits[] {
  return children(fields).map(([, part]) => traitsOf(part as Model));
}

function inputOf(fields: Fields): Scitype | undefined {
  const inputs = traitsOfParts(fields).map(({ input }) => input);
  return commonScitype('table', inputs);
}

function targetOf(fields: Fields): Scitype | undefined {
  const targets = traitsOfParts(fields).map(({ target }) => target);
  return commonScitype('vector', [vectorOf(Finite), ...targets]);
}

function findProblem(fields: Fields): string | undefined {
  const name = nameOf(fields.model);
  if (!isSupervised(traitsOf(fields.model).kind) || !targetOf(fields)) {
    return `model must be a classifier, and ${name} is not. Only classes can be balanced.`;
  }
  return inputOf(fields)
    ? undefined
    : `no table suits both ${name} and every balancer. RandomOversampler takes any columns.`;
}

function balancedTraits(fields: Fields): Traits {
  const traits = forwardedTraits(fields.model, 'model');
  // Only our own resamplers say which row each new row comes from, and so what it weighs.
  const areOurs = balancersOf(fields).every(([, one]) => declarationOf(one).package === MLTS);
  return {
    ...traits,
    input: inputOf(fields) ?? traits.input,
    target: targetOf(fields) ?? traits.target,
    supportsWeights: traits.supportsWeights && areOurs,
    supportsInfinity: traitsOfParts(fields).every(({ supportsInfinity }) => supportsInfinity),
    isScaleSensitive: traitsOfParts(fields).some(({ isScaleSensitive }) => isScaleSensitive),
  };
}

/** A row of weight 0 must not be counted, blended or taken for a neighbour. */
function withoutWeightless(data: TrainingData): TrainingData {
  const { weights } = data;
  if (!weights?.includes(0)) {
    return data;
  }
  const rows = allRows(weights.length).filter((row) => weights[row] > 0);
  return viewData(data, rows);
}

function applyBalancer(balancer: Model, data: TrainingData): TrainingData {
  const { X, y, weights } = withoutWeightless(data);
  const output = transformStatic(balancer, [X, y]);
  if (!Array.isArray(output) || output.length !== 2) {
    const message = `${nameOf(balancer)}: transform must return [X, y], not ${formatValue(output)}.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  return {
    X: toData(output[0]),
    y: conform(output[1], layoutOf(y!)),
    weights: weights && gatherNumbers(weights, originsOf(output[1] as object)!),
  };
}

/** Runs the balancers in order. Those before the first change keep their very data. */
async function resample(
  fields: Fields,
  data: TrainingData,
  context: FitContext,
  previous: readonly Stage[] = [],
): Promise<Stage[]> {
  const stages: Stage[] = [];
  for (const [i, [name, balancer]] of balancersOf(fields).entries()) {
    if (stages[i - 1] === previous[i - 1] && sameValue(previous[i]?.balancer, balancer)) {
      stages.push(previous[i]);
      continue;
    }
    await context.pause();
    const work = (): TrainingData => applyBalancer(balancer, stages.at(-1)?.data ?? data);
    try {
      stages.push({ balancer, data: divertWarnings((text) => context.warn(text), work) });
    } catch (error) {
      throw locateError(error, `Balancer '${name}'`);
    }
  }
  return stages;
}

function reportOf(fit: Fit, data: TrainingData): BalanceReport {
  const y = data.y as Categorical;
  const entries = Array.from(levelCounts(y), (count, code) => [y.levels[code], count] as const);
  return { model: fit.report, classCounts: Object.fromEntries(entries) };
}

async function trainBalanced(
  fields: Fields,
  { X, y, weights }: TrainingData,
  context: FitContext,
  previous?: Cache,
): Promise<FitResult<Fit, BalanceReport, Cache>> {
  const stages = await resample(fields, { X, y, weights }, context, previous?.stages);
  if (stages.length === 0) {
    context.warn('BalancedModel has no balancer. Name one beside model: smote: new SMOTE().');
  }
  const data = stages.at(-1)?.data ?? { X, y, weights };
  const training = await train(fields.model, data, context, previous?.training);
  const { fit } = training;
  return { fitted: fit, report: reportOf(fit, data), cache: { stages, training } };
}

/** A classifier that trains on data that its other options have resampled. */
export type BalancedModel<Parts extends Fields = Fields> = Parts &
  Model<
    WrapperTypes<
      'BalancedModel',
      Parts['model'],
      FittedParamsOf<Parts['model']>,
      BalanceReport<Parts['model']>
    >
  >;

/** Trains a classifier on resampled data. Every option but `model` is a balancer, under any name. */
export const BalancedModel = defineModel({
  name: 'BalancedModel',
  package: MLTS,
  kind: 'probabilistic',
  isWrapper: true,
  doc:
    'Trains a classifier on data that balancers have resampled. Every option but `model` is a ' +
    'balancer, under a name of your choice. They run in order, and only in training.',
  tags: ['imbalance'],
  params: { model: param.of(aModel, { doc: 'The classifier.' }) },
  rest: param.of(aBalancer, { doc: 'A balancer.' }),
  validate: findProblem,
  traits: balancedTraits,
  fit: (fields, data, context) => trainBalanced(fields, data, context),
  update: (fields, data, { cache }, context) => trainBalanced(fields, data, context, cache),
  async ingest(fields, { X, y, weights }, { fitted }, context) {
    const stages = await resample(fields, { X, y, weights }, context);
    const data = stages.at(-1)?.data ?? { X, y, weights };
    const fit = await ingestInto(fitted, data, context);
    return { fitted: fit, report: reportOf(fit, data) };
  },
  ...forwardedOperations((fit: Fit) => fit),
  fittedParams: (fit) => fittedParamsOf(fit),
}) as unknown as new <Parts extends Fields & Readonly<Record<string, Model>>>(
  options: Parts,
) => BalancedModel<Parts>;
