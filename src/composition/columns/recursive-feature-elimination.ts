import type { Traits } from '../../core/declaration.js';
import type { FittedParamsOf, Model, PredictionOf, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { aModel, nameOf, traitsOf } from '../../core/traits.js';
import { Table } from '../../data/tables/table.js';
import type { TrainingData } from '../../data/training-data.js';
import type { Fit } from '../../machines/fit.js';
import { importancesOf } from '../../machines/operations.js';
import { train } from '../../machines/train.js';
import { MltsError } from '../../support/errors.js';
import { plural } from '../../support/format.js';
import { sameItems } from '../../support/values.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import { findLearnersProblem, operationsAmong } from '../../wrapping/members.js';
import type { WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';

const NAME = 'RecursiveFeatureElimination';

const PARAMS = {
  model: param.of(aModel, { doc: 'A supervised model that has feature importances.' }),
  nFeatures: param.number({
    default: 0,
    min: 0,
    doc: 'How many columns to keep. Below 1 it is a share of them, and 0 means half.',
  }),
  step: param.number({
    default: 1,
    above: 0,
    doc: 'How many columns to drop in each round. Below 1 it is a share of all the columns.',
  }),
};

type Fields = Values<typeof PARAMS>;

interface Fitted {
  readonly features: readonly string[];
  readonly model: Fit;
}

/** What a {@link RecursiveFeatureElimination} found. */
export interface EliminationReport<M extends Model = Model> {
  /** For each column, 1 plus the number of rounds that it survived. */
  readonly scores: Readonly<Record<string, number>>;
  /** The report of the model that was trained on the survivors. */
  readonly model: ReportOf<M>;
}

interface Round {
  readonly features: readonly string[];
  readonly weakestFirst: readonly string[];
}

function findProblem(fields: Fields): string | undefined {
  const { model } = fields;
  const odd = (['nFeatures', 'step'] as const).find((key) => fields[key] > 1 && fields[key] % 1);
  if (odd) {
    return `${odd} must be a whole number or a share below 1, but it is ${fields[odd]}.`;
  }
  return traitsOf(model).operations.includes('featureImportances')
    ? findLearnersProblem({ model })
    : `model must have feature importances, and ${nameOf(model)} has none. Use a tree or a linear model.`;
}

function eliminationTraits(_fields: Fields, traits: Traits): Partial<Traits> {
  const forwarded = operationsAmong(traits, [
    'featureImportances',
    'trainingLosses',
    'decisionScores',
  ]);
  return { output: traits.input, operations: ['predict', 'transform', ...forwarded] };
}

/** The small term stops 0.29 × 100 from giving 28. */
function countOf(value: number, nColumns: number): number {
  return value >= 1 ? value : Math.max(1, Math.floor(value * nColumns + 1e-9));
}

function checkedTable({ X }: TrainingData, { nFeatures }: Fields): Table {
  const nColumns = X instanceof Table ? X.names.length : 1;
  if (nColumns < 2) {
    const message = `${NAME} needs 2 or more columns to choose from, but got 1. Use the model alone.`;
    throw new MltsError('INVALID_DATA', message);
  }
  if (nFeatures > nColumns) {
    const message = `${NAME}: nFeatures is ${nFeatures}, but X has ${plural(nColumns, 'column')}. Lower it.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return X as Table;
}

function rank(fit: Fit, features: readonly string[]): Round {
  const strengths = new Map(features.map((feature) => [feature, 0]));
  for (const { feature, importance } of importancesOf(fit)) {
    if (!strengths.has(feature)) {
      const message =
        `${NAME}: ${nameOf(fit.model)} gives an importance to '${feature}', which is not a column ` +
        `of X. Put the steps that make new columns before the elimination, in a pipeline.`;
      throw new MltsError('UNKNOWN_COLUMN', message);
    }
    if (Number.isNaN(importance)) {
      const message = `${NAME}: the importance of '${feature}' is NaN. Check the model on its own.`;
      throw new MltsError('NUMERICAL_FAILURE', message);
    }
    strengths.set(feature, Math.abs(importance));
  }
  const weakestFirst = features.toSorted((a, b) => strengths.get(a)! - strengths.get(b)!);
  return { features, weakestFirst };
}

async function eliminate(
  fields: Fields,
  given: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, EliminationReport>> {
  const X = checkedTable(given, fields);
  const goal = countOf(fields.nFeatures || 0.5, X.names.length);
  const step = countOf(fields.step, X.names.length);
  const dataOf = (names: readonly string[]): TrainingData => ({ ...given, X: X.select(names) });
  const known = context.recall<Round[]>('rounds', [fields.model]) ?? [];
  const scores = new Map(X.names.map((name) => [name, 1]));
  const rounds = context.keep<Round[]>('rounds', [fields.model], []);
  let features = X.names;
  while (features.length > goal) {
    const round =
      known.find((old) => sameItems(old.features, features)) ??
      rank((await train(fields.model, dataOf(features), context.run.nested())).fit, features);
    rounds.push(round);
    const dropped = new Set(round.weakestFirst.slice(0, Math.min(step, features.length - goal)));
    features = features.filter((name) => !dropped.has(name));
    features.forEach((name) => scores.set(name, 1 + rounds.length));
  }
  const model = await context.train(fields.model, dataOf(features), { isNested: true });
  return {
    fitted: { features: [...features], model },
    report: { scores: Object.fromEntries(scores), model: model.report },
  };
}

/** A model that trains `M` on the columns that matter most to it. */
export type RecursiveFeatureElimination<M extends Model = Model> = Omit<Fields, 'model'> & {
  model: M;
} & Model<{
    name: typeof NAME;
    kind: M['~types']['kind'];
    prediction: PredictionOf<M>;
    output: Table;
    fittedParams: { readonly features: readonly string[]; readonly model: FittedParamsOf<M> };
    report: EliminationReport<M>;
  }>;

/** Drops the least important columns, round after round, and trains a model on those that are left. */
export const RecursiveFeatureElimination = defineWrapper({
  name: NAME,
  package: MLTS,
  doc:
    'Drops the least important columns, round after round, and trains a model on those that are ' +
    'left. It predicts with that model, and transforms a table to those columns.',
  tags: ['feature selection'],
  listedAs: 'deterministic',
  params: PARAMS,
  validate: findProblem,
  traits: eliminationTraits,
  fit: eliminate,
  inner: ({ model }) => model,
  own: { transform: ({ features }, X) => X.select(features) },
}) as unknown as new <M extends Model>(
  options: Partial<Omit<Fields, 'model'>> & { model: M },
) => RecursiveFeatureElimination<M>;
