import type { PackageInfo } from '../../core/packages.js';
import type { Params, Values } from '../../core/param.js';
import type { Categorical } from '../../data/columns/categorical.js';
import type { Column } from '../../data/columns/column.js';
import type { Label } from '../../data/columns/levels.js';
import type { Table } from '../../data/tables/table.js';
import type { NumericDistributionVector } from '../../distributions/distribution-vector.js';
import type { IntervalVector } from '../../distributions/intervals.js';
import type { LabelSetVector } from '../../distributions/label-sets.js';
import type { Normal } from '../../distributions/normal.js';
import type { Poisson } from '../../distributions/poisson.js';
import type { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { elementsAllowed, isScitype, type Scitype } from '../../scitypes/scitype.js';
import { MltsError } from '../../support/errors.js';
import { formatList, formatValue } from '../../support/format.js';
import { checkOptionNames } from '../../support/options.js';
import type { MeasureTraits } from './measure.js';

type Kind = MeasureTraits['predictionKind'];
type NumericTag = 'vector:continuous' | 'vector:count';

/** The truth as a measure's own code gets it, for a target with this tag. */
export type TruthOf<Tag> = Tag extends 'vector:finite'
  ? Categorical
  : Tag extends NumericTag
    ? Float64Array
    : Tag extends 'table'
      ? Table
      : Column | Table;

type DistributionsOf<Tag> = Tag extends 'vector:finite'
  ? UnivariateFiniteVector
  : Tag extends NumericTag
    ? NumericDistributionVector<Normal | Poisson>
    : UnivariateFiniteVector | NumericDistributionVector<Normal | Poisson>;

type SetsOf<Tag> = Tag extends 'vector:finite'
  ? LabelSetVector
  : Tag extends NumericTag
    ? IntervalVector
    : LabelSetVector | IntervalVector;

/** The predictions as a measure's own code gets them. Classes have the levels of the truth. */
export type PredictedOf<Tag, K extends Kind> =
  | (K extends 'set' ? SetsOf<Tag> : never)
  | (K extends 'distribution' | 'set' ? never : TruthOf<Tag>)
  | (K extends 'point' | 'set' ? never : DistributionsOf<Tag>);

type RowOf<Data> = Data extends Categorical
  ? Label
  : Data extends Iterable<infer Element>
    ? Element
    : Record<string, unknown>;

/** The summaries that running.ts keeps. */
export type SummaryKind = 'confusion' | 'auc' | 'gini' | 'averagePrecision' | 'rsq';

/**
 * What `defineMeasure` takes. Give exactly one of `perRow`, `perObservation` and `compute`. None of
 * them sees a missing pair or a row of weight 0, and none may change its arguments.
 */
export interface MeasureDeclaration<
  P extends Params = Params,
  Tag extends string = string,
  K extends Kind = Kind,
  Value = unknown,
> {
  readonly name: string;
  readonly doc: string;
  readonly keywords?: readonly string[];
  readonly package?: PackageInfo;
  /** Its options. Each needs a default. */
  readonly params?: P;
  readonly orientation: MeasureTraits['orientation'];
  /** How rows, and folds, combine. By default `'mean'`. */
  readonly aggregation?: MeasureTraits['aggregation'];
  readonly predictionKind: K;
  readonly target: Scitype<Tag>;
  /** By default true for a measure with row values, and false for `compute`. */
  readonly supportsWeights?: boolean;
  /** Whether `compute` gets class weights apart, by level, and not multiplied into `weights`. */
  readonly separateClassWeights?: boolean;
  /** Whether the value depends on which class is second, so that unordered levels draw a warning. */
  readonly usesPositiveClass?: boolean;
  /** Whether `yhat` holds cluster labels. They are not matched with the truth, which may be a table. */
  readonly takesClusters?: boolean;
  /** @internal Whether it uses only the order of probabilities, so that decision scores will do. */
  readonly takesScores?: boolean;
  /** @internal The summary of the rows, of bounded size, that `compute` can do with. */
  readonly summary?: SummaryKind;
  /** Checks what involves several options. Gives the problem and its fix, or undefined. */
  validate?(options: Values<P>): string | undefined;
  /** The value of one row. */
  perRow?(yhat: RowOf<PredictedOf<Tag, K>>, y: RowOf<TruthOf<Tag>>, options: Values<P>): number;
  /** The values of all rows at once, which spares making an object for each distribution. */
  perObservation?(yhat: PredictedOf<Tag, K>, y: TruthOf<Tag>, options: Values<P>): Float64Array;
  /** The value of the whole vectors. */
  compute?(
    yhat: PredictedOf<Tag, K>,
    y: TruthOf<Tag>,
    options: Values<P>,
    weights: Float64Array | undefined,
    classWeights: Float64Array | undefined,
  ): Value;
}

/** The options that every call takes beside the measure's own. */
export const WEIGHT_OPTIONS = ['weights', 'classWeights'];

const BODIES = ['perRow', 'perObservation', 'compute'] as const;
const CHOICES = {
  orientation: ['loss', 'score', 'unoriented'],
  aggregation: ['mean', 'rootMean', 'sum'],
  predictionKind: ['point', 'distribution', 'any', 'set'],
};
const FIELDS = [
  ...['name', 'doc', 'keywords', 'package', 'params', 'target', 'validate'],
  ...[
    'supportsWeights',
    'separateClassWeights',
    'usesPositiveClass',
    'takesClusters',
    'takesScores',
    'summary',
  ],
  ...Object.keys(CHOICES),
  ...BODIES,
];

function problemOf(declaration: MeasureDeclaration): string | undefined {
  const filled = { ...declaration, aggregation: declaration.aggregation ?? 'mean' };
  for (const [field, choices] of Object.entries(CHOICES)) {
    const found = filled[field as keyof typeof CHOICES];
    if (!choices.includes(found)) {
      return `${field} must be one of ${formatList(choices)}, but it is ${formatValue(found)}`;
    }
  }
  if (BODIES.filter((body) => typeof declaration[body] === 'function').length !== 1) {
    return `give exactly one of the functions ${BODIES.join(', ')}`;
  }
  if (typeof declaration.doc !== 'string') {
    return 'doc must be a sentence that says what it measures';
  }
  if (!isScitype(declaration.target) || isBareElement(declaration.target)) {
    return 'target must be the scitype of a vector or table, such as vectorOf(Continuous)';
  }
  const unusable = Object.entries(declaration.params ?? {}).find(
    ([name, declared]) => declared?.required || WEIGHT_OPTIONS.includes(name),
  );
  return unusable && `'${unusable[0]}' needs a default, and a name other than those of the weights`;
}

function isBareElement(target: Scitype): boolean {
  return !elementsAllowed(target, 'vector') && !elementsAllowed(target, 'table');
}

/** Refuses a declaration that could not work. */
export function checkMeasureDeclaration(declaration: MeasureDeclaration): void {
  checkOptionNames('defineMeasure', declaration, FIELDS);
  const problem = problemOf(declaration);
  if (problem) {
    throw new MltsError('INVALID_DECLARATION', `The measure ${declaration.name}: ${problem}.`);
  }
}
