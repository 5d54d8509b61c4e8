import type { Traits } from '../../core/declaration.js';
import { defineModel } from '../../core/define-model.js';
import { param } from '../../core/param.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn, takeRows } from '../../data/columns/column.js';
import { MISSING_CODE } from '../../data/columns/levels.js';
import {
  SparseColumn,
  type StoredColumn,
  toDenseColumn,
} from '../../data/columns/sparse-column.js';
import { allRows } from '../../data/rows/rows.js';
import { countsWhere } from '../../numerics/statistics/weighted.js';
import { Finite, Infinite } from '../../scitypes/hierarchy.js';
import { vectorOf } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { Random } from '../../support/random.js';
import {
  NUMERIC_COLUMNS,
  NUMERIC_OR_FINITE,
  selectColumns,
  SELECTION_PARAMS,
} from '../shared/column-selection.js';
import { COLUMN_TRANSFORMER, fitStoredColumns } from '../shared/columns.js';
import { anovaF, chiSquared, NO_EVIDENCE, regressionF, type Score } from './feature-scores.js';
import { mutualInformation } from './mutual-information.js';
import { type Pairs, sparsePairs, type Variable } from './sparse-pairs.js';

const NAME = 'UnivariateFeatureSelector';

/** The targets that each score takes. */
const TARGETS = {
  auto: vectorOf(Infinite, Finite),
  anovaF: vectorOf(Finite),
  regressionF: vectorOf(Infinite),
  chiSquared: vectorOf(Finite),
  mutualInformation: vectorOf(Infinite, Finite),
};

type ScoreName = keyof typeof TARGETS;

function isConstant(variable: Variable): boolean {
  const values = variable instanceof Categorical ? variable.codes : variable;
  return values.every((value) => value === values[0]);
}

/** The column and the target, without the rows where the column is missing or infinite. */
function observedPairs(column: Column, y: Variable, given: Float64Array | undefined): Pairs {
  const x = numbersIn(column) ?? (column as Categorical);
  const isObserved = (row: number): boolean =>
    x instanceof Categorical ? x.codes[row] !== MISSING_CODE : Number.isFinite(x[row]);
  const rows = allRows(x.length).filter(isObserved);
  const weights = countsWhere(given, isObserved);
  return rows.length === x.length
    ? { x, y, weights }
    : { x: takeRows(x, rows), y: takeRows(y, rows), weights };
}

/** Whether a column is one that {@link sparsePairs} takes. Sums of a mostly stored one would cancel. */
function isMostlyUnstored(column: StoredColumn): column is SparseColumn {
  return (
    column instanceof SparseColumn &&
    2 * column.values.length < column.length &&
    column.values.every(Number.isFinite)
  );
}

function checkCounts(stored: StoredColumn, place: string): void {
  if (stored instanceof SparseColumn && !stored.occurringValues().some((value) => value < 0)) {
    return;
  }
  const column = toDenseColumn(stored);
  const row = (numbersIn(column) as Float64Array).findIndex((value) => value < 0);
  if (row >= 0) {
    const message =
      `${place} holds ${column.at(row)} in row ${row}, but chiSquared takes no negative values. ` +
      `Use score: 'anovaF', or put new MinMaxScaler() first.`;
    throw new MltsError('INVALID_DATA', message);
  }
}

function scoreOf(name: ScoreName, { x, y, weights }: Pairs, random: () => Random): Score {
  const isBlank = isConstant(x) || isConstant(y);
  if (name === 'mutualInformation') {
    return { score: isBlank ? 0 : mutualInformation(x, y, random(), weights), pValue: null };
  }
  if (isBlank) {
    return NO_EVIDENCE;
  }
  if (y instanceof Categorical) {
    return (name === 'chiSquared' ? chiSquared : anovaF)(x as Float64Array, y, weights);
  }
  return regressionF(x as Float64Array, y, weights);
}

/** How many of `nScored` columns are kept. The small term stops 0.29 × 100 from giving 28. */
function countKept(k: number, share: number | null, nScored: number): number {
  return share === null ? k : Math.max(1, Math.floor(share * nScored + 1e-9));
}

/** Keeps the columns that go most strongly with the target, each judged alone. */
export const UnivariateFeatureSelector = defineModel({
  ...COLUMN_TRANSFORMER,
  name: NAME,
  doc:
    'Keeps the columns that go most strongly with the target, each judged alone. It scores numeric ' +
    'columns, and with mutual information categorical ones too. Columns that it does not score are kept.',
  params: {
    ...SELECTION_PARAMS,
    score: param.choice({
      values: ['auto', 'anovaF', 'regressionF', 'chiSquared', 'mutualInformation'],
      default: 'auto',
      doc: "How a column is judged. 'auto' is 'anovaF' for classes and 'regressionF' for numbers.",
    }),
    k: param.integer({
      default: 10,
      min: 1,
      tune: { lower: 1, upper: 100, scale: 'log' },
      doc: 'The most scored columns to keep. Of tied columns the earlier wins.',
    }),
    share: param.number({
      default: null,
      above: 0,
      max: 1,
      doc: 'The share of the scored columns to keep, rounded down but at least one. It overrides `k`.',
    }),
    rng: param.seed({ doc: 'Seed of the noise that breaks ties for mutual information.' }),
  },
  target: TARGETS.auto,
  targetInFit: true,
  supportsWeights: true,
  tags: ['preprocessing', 'feature selection'],
  traits: ({ score }): Partial<Traits> => ({ target: TARGETS[score] }),
  async fit(model, { X, y, weights }, context) {
    const scorable = model.score === 'mutualInformation' ? NUMERIC_OR_FINITE : NUMERIC_COLUMNS;
    const positions = selectColumns(NAME, model, X, scorable);
    const condense = model.score === 'mutualInformation' ? undefined : sparsePairs(y, weights);
    const scored = await fitStoredColumns(NAME, X, positions, context, (column, place, feature) => {
      if (model.score === 'chiSquared') {
        checkCounts(column, place);
      }
      const pairs =
        condense && isMostlyUnstored(column)
          ? condense(column)
          : observedPairs(toDenseColumn(column), y, weights);
      const found = scoreOf(model.score, pairs, () => new Random(model.rng, 'column', feature));
      if (Number.isNaN(found.score)) {
        const message = `${place} is too large or too small to score. Put new Standardizer() first.`;
        throw new MltsError('NUMERICAL_FAILURE', message);
      }
      return found;
    });
    const nKept = countKept(model.k, model.share, scored.length);
    const scores = scored
      .sort((a, b) => Number(b.score > a.score) - Number(b.score < a.score))
      .map(({ feature, score, pValue }, rank) => ({ feature, score, pValue, kept: rank < nKept }));
    const dropped = new Set(scores.slice(nKept).map(({ feature }) => feature));
    const features = X.names.filter((name) => !dropped.has(name));
    return { fitted: { features }, report: { scores } };
  },
  transform: ({ features }, X) => X.select(features),
});
/** An instance of {@link UnivariateFeatureSelector}. */
export type UnivariateFeatureSelector = InstanceType<typeof UnivariateFeatureSelector>;
