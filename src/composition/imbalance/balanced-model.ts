import type { Traits } from '../../core/declaration.js';
import type { FittedParamsOf, Model, ReportOf, WrapperTypes } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Rule } from '../../core/param.js';
import { aModel, isModel, isSupervised, nameOf, traitsOf } from '../../core/traits.js';
import { children } from '../../core/walk.js';
import { type Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Data, nRowsOf, toData } from '../../data/data.js';
import { ownOrigin, type RowFacts, takeFacts } from '../../data/rows/row-facts.js';
import { checkedRows, type Rows } from '../../data/rows/rows.js';
import type { TrainingData } from '../../data/training-data.js';
import { conform, layoutOf } from '../../data/typing/conform.js';
import type { Fit } from '../../machines/fit.js';
import { ingestInto } from '../../machines/ingest-batch.js';
import { transformStatic } from '../../machines/operations.js';
import { Finite } from '../../scitypes/hierarchy.js';
import { type Scitype, vectorOf } from '../../scitypes/scitype.js';
import { locating, MltsError } from '../../support/errors.js';
import { formatValue } from '../../support/format.js';
import { divertWarnings } from '../../support/logger.js';
import { commonScitype } from '../../wrapping/common-scitype.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';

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

const aBalancer: Rule<Model> = {
  type: 'a resampler built with new, such as new SMOTE()',
  accepts: (value): value is Model => isModel(value) && traitsOf(value).isResampler,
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

function reportsOrigins(fields: Fields): boolean {
  return balancersOf(fields).every(([, balancer]) => traitsOf(balancer).reportsOrigins);
}

function balancedTraits(fields: Fields, derived: Traits): Partial<Traits> {
  return {
    input: inputOf(fields) ?? derived.input,
    target: targetOf(fields) ?? derived.target,
    // A new row weighs as much as the row that it was made from.
    supportsWeights: derived.supportsWeights && reportsOrigins(fields),
    supportsInfinity: traitsOfParts(fields).every(({ supportsInfinity }) => supportsInfinity),
    isScaleSensitive: traitsOfParts(fields).some(({ isScaleSensitive }) => isScaleSensitive),
  };
}

/** The facts of the rows that a balancer made. Without origins they are a table of their own. */
function factsAfter(balancer: Model, data: TrainingData, X: Data, origins?: Rows): RowFacts {
  const name = nameOf(balancer);
  if (!traitsOf(balancer).reportsOrigins) {
    if (data.groups) {
      const message =
        `${name} does not say which row each new row comes from, so the groups would be lost. ` +
        `Declare reportsOrigins, or use a balancer of mlts.`;
      throw new MltsError('UNSUPPORTED_OPERATION', message);
    }
    return { origin: ownOrigin(nRowsOf(X)) };
  }
  if (origins?.length !== nRowsOf(X)) {
    const message =
      `${name} declares reportsOrigins, so its [X, y] needs the property origins, ` +
      `with one row number for each new row.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  return takeFacts(data, checkedRows(origins, nRowsOf(data.X)), nRowsOf(data.X));
}

function applyBalancer(balancer: Model, data: TrainingData): TrainingData {
  const output = transformStatic(balancer, [data.X, data.y]);
  if (!Array.isArray(output) || output.length !== 2) {
    const message = `${nameOf(balancer)}: transform must return [X, y], not ${formatValue(output)}.`;
    throw new MltsError('INVALID_DECLARATION', message);
  }
  const X = toData(output[0]);
  const facts = factsAfter(balancer, data, X, (output as { origins?: Rows }).origins);
  return { X, y: conform(output[1], layoutOf(data.y!)), ...facts };
}

/** Runs the balancers in order. A refit skips those before the first that changed. */
async function resample(
  fields: Fields,
  given: TrainingData,
  context: WrapperContext,
): Promise<TrainingData> {
  const balancers = balancersOf(fields);
  let data = given;
  for (const [i, [name, balancer]] of balancers.entries()) {
    await context.pause();
    const work = (): TrainingData =>
      divertWarnings(
        (text) => context.warn(text),
        () => applyBalancer(balancer, data),
      );
    const inputs = [given.origin, balancers.slice(0, i + 1)];
    data = locating(`Balancer '${name}'`, () => context.remember(name, inputs, work));
  }
  return data;
}

function reportOf(fit: Fit, data: TrainingData): BalanceReport {
  const y = data.y as Categorical;
  const entries = Array.from(levelCounts(y), (count, code) => [y.levels[code], count] as const);
  return { model: fit.report, classCounts: Object.fromEntries(entries) };
}

async function trainBalanced(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fit, BalanceReport>> {
  if (balancersOf(fields).length === 0) {
    context.warn('BalancedModel has no balancer. Name one beside model: smote: new SMOTE().');
  }
  const fit = await context.train(fields.model, data);
  const result = { fitted: fit, report: reportOf(fit, data) };
  const transforms = traitsOf(fit.model).operations.includes('transform');
  if (reportsOrigins(fields) || !transforms || !context.trainingOf(fit)?.crossFitted) {
    return result;
  }
  context.warn(
    'BalancedModel: a balancer does not declare reportsOrigins, so steps after this model would ' +
      'not get cross-fitted values. Put the encoder before the BalancedModel.',
  );
  return { ...result, deferredOutput: undefined };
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
export const BalancedModel = defineWrapper({
  name: 'BalancedModel',
  package: MLTS,
  doc:
    'Trains a classifier on data that balancers have resampled. Every option but `model` is a ' +
    'balancer, under a name of your choice. They run in order, and only in training.',
  tags: ['imbalance'],
  params: { model: param.of(aModel, { doc: 'The classifier.' }) },
  validate: findProblem,
  traits: balancedTraits,
  trainOn: resample,
  fit: trainBalanced,
  own: {
    rest: param.of(aBalancer, { doc: 'A balancer.' }),
    ingestOptions: undefined,
    async ingest(fields, batch, { fitted }, run) {
      const data = await resample(fields, batch, new WrapperContext('BalancedModel', run));
      const fit = await ingestInto(fitted, data, run, fields.model);
      return { fitted: fit, report: reportOf(fit, data) };
    },
  },
}) as unknown as new <Parts extends Fields & Readonly<Record<string, Model>>>(
  options: Parts,
) => BalancedModel<Parts>;
