import type { Traits } from '../../core/declaration.js';
import type { Model, ReportOf } from '../../core/model.js';
import { isSupervised, nameOf, traitsOf } from '../../core/traits.js';
import { table, type TableSource } from '../../data/sources/sources.js';
import { isSparse } from '../../data/tables/sparse-table.js';
import type { Table } from '../../data/tables/table.js';
import { checkMatch } from '../../machines/mismatch.js';
import {
  ColumnCleaner,
  type DroppedColumn,
  formatDropped,
} from '../../models/transformers/column-cleaner.js';
import { ContinuousEncoder } from '../../models/transformers/continuous-encoder.js';
import { FeatureSelector } from '../../models/transformers/feature-selector.js';
import { FillImputer } from '../../models/transformers/fill-imputer.js';
import { FrequencyEncoder } from '../../models/transformers/level-encoders.js';
import { MinMaxScaler, Standardizer } from '../../models/transformers/scalers.js';
import { TargetEncoder } from '../../models/transformers/target-encoder.js';
import { Finite, Infinite, Missing } from '../../scitypes/hierarchy.js';
import { isSubtype, vectorOf } from '../../scitypes/scitype.js';
import { warn } from '../../support/logger.js';
import {
  type Feature,
  hasNegatives,
  isAdaptable,
  isReady,
  type Survey,
  surveyColumns,
  takes,
} from './feature-needs.js';
import type { PipelineTypes } from './pipeline.js';
import { PipelineModel } from './pipeline-model.js';

/** A column with more levels is not one-hot encoded. */
const MAX_ONE_HOT = 20;
/** The overall mean counts as this many rows of each level, so that rare levels say little. */
const PRIOR_ROWS = 10;

/** The steps that may stand before the model, in their order. */
export interface AutoSteps {
  drop?: FeatureSelector;
  clean?: ColumnCleaner;
  compress?: TargetEncoder | FrequencyEncoder;
  impute?: FillImputer;
  scale?: Standardizer | MinMaxScaler;
  encode?: ContinuousEncoder;
}

/** What the compiler knows of an {@link AutoPipeline}. */
export interface AutoPipelineTypes<M extends Model> extends Omit<
  PipelineTypes<{ model: M }>,
  'report'
> {
  readonly report: { model: ReportOf<M>; clean?: ReportOf<ColumnCleaner> };
}

/** A pipeline that ends in `model`, and predicts as that does. */
export type AutoPipeline<M extends Model> = AutoSteps & { model: M } & Model<AutoPipelineTypes<M>>;

function cleaner(traits: Traits, { features, untouched }: Survey): ColumnCleaner | undefined {
  const needsCleaning = (feature: Feature): boolean =>
    feature.isConverted ||
    (feature.hasInfinity && !traits.supportsInfinity) ||
    (feature.nLevels > 0 && (!feature.isTaken || traits.unseenLevels !== 'handled')) ||
    // A fold may have no value at all to impute or scale by.
    (feature.hasMissing && (!takes(traits, Missing) || traits.isScaleSensitive));
  if (!features.some(needsCleaning)) {
    return undefined;
  }
  return new ColumnCleaner({
    ...(untouched.length > 0 && { features: untouched, ignore: true }),
    infinity: traits.supportsInfinity ? 'keep' : 'clip',
  });
}

function hasManyLevels({ kind, isTaken, nLevels }: Feature): boolean {
  return kind === 'multiclass' && !isTaken && nLevels > MAX_ONE_HOT;
}

function compressor(traits: Traits): AutoSteps['compress'] {
  const options = { minLevels: MAX_ONE_HOT + 1, missing: 'ignore' } as const;
  const hasOneTarget =
    isSupervised(traits.kind) && isSubtype(traits.target, vectorOf(Infinite, Finite));
  return hasOneTarget && !traits.needsNonNegative
    ? new TargetEncoder({ ...options, m: PRIOR_ROWS })
    : new FrequencyEncoder({ ...options, normalize: true });
}

/** It comes before one-hot encoding: scaling would blow up the indicator of a rare level. */
function scaler(traits: Traits, features: readonly Feature[], X: Table): AutoSteps['scale'] {
  const options = {
    count: features.some(({ kind }) => kind === 'count'),
    orderedFactor: features.some(({ kind, isTaken }) => kind === 'ordered' && !isTaken),
  };
  const hasNumbers = features.some((feature) => feature.nLevels === 0 || hasManyLevels(feature));
  const wantsScaling = traits.isScaleSensitive && (hasNumbers || options.orderedFactor);
  if (traits.needsNonNegative) {
    const isNeeded = wantsScaling || hasNegatives(X);
    return isNeeded ? new MinMaxScaler({ ...options, clip: true }) : undefined;
  }
  return wantsScaling ? new Standardizer(options) : undefined;
}

function stepsFor(traits: Traits, survey: Survey, X: Table): AutoSteps {
  const { features } = survey;
  const dropped = survey.dropped.map(({ feature }) => feature);
  const scale = scaler(traits, features, X.drop(dropped));
  const needsEncoding = ({ kind, isTaken }: Feature): boolean =>
    !isTaken && (kind === 'multiclass' || !scale);
  return {
    drop: dropped.length > 0 ? new FeatureSelector({ features: dropped, ignore: true }) : undefined,
    clean: cleaner(traits, survey),
    compress: features.some(hasManyLevels) ? compressor(traits) : undefined,
    impute: takes(traits, Missing) ? undefined : new FillImputer(),
    scale,
    encode: features.some(needsEncoding) ? new ContinuousEncoder() : undefined,
  };
}

/** {@link autoPipeline} for a caller that says itself which columns are left out. */
export function adaptModel(
  model: Model,
  X: Table,
): { adapted: Model; dropped: readonly DroppedColumn[] } {
  const traits = traitsOf(model);
  if (isSparse(X) && isReady(traits, X)) {
    return { adapted: new PipelineModel({ model }), dropped: [] };
  }
  const survey = surveyColumns(traits, X);
  const steps = Object.entries(stepsFor(traits, survey, X)).filter(([, step]) => step);
  const adapted = new PipelineModel({ ...Object.fromEntries(steps), model });
  return { adapted, dropped: survey.dropped };
}

/** The warning of the call `owner` about the columns that it leaves out. */
export function leftOutMessage(owner: string, dropped: readonly DroppedColumn[]): string {
  return (
    `${owner} leaves out ${formatDropped(dropped)}. To keep a column, coerce it or derive ` +
    `features from it; to leave it out quietly, use X.drop(names).`
  );
}

/**
 * A pipeline of `model` and, before it, the cleaning, imputing, scaling and encoding that it needs
 * for tables like `X`. It warns of the columns that it leaves out.
 */
export function autoPipeline<M extends Model>(model: M, X: TableSource): AutoPipeline<M>;
export function autoPipeline(model: Model, source: TableSource): Model {
  const traits = traitsOf(model);
  const X = table(source);
  if (!isAdaptable(traits, X)) {
    checkMatch(`autoPipeline makes numbers, so it cannot help: ${nameOf(model)}`, traits, X);
  }
  const { adapted, dropped } = adaptModel(model, X);
  if (dropped.length > 0) {
    warn(leftOutMessage('autoPipeline', dropped));
  }
  return adapted;
}
