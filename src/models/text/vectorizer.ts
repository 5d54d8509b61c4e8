import type { FitContext } from '../../core/context.js';
import type { FitData } from '../../core/declaration.js';
import { MLTS } from '../../core/packages.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import { TextVector } from '../../data/columns/simple-vectors.js';
import { type Data, nRowsOf } from '../../data/data.js';
import { SparseTable } from '../../data/tables/sparse-table.js';
import { Table } from '../../data/tables/table.js';
import { asCounts } from '../../numerics/statistics/weighted.js';
import { Continuous, Infinite, Missing, Textual } from '../../scitypes/hierarchy.js';
import { tableOf, union, vectorOf } from '../../scitypes/scitype.js';
import { derivedFrom } from '../../support/derived.js';
import { MltsError } from '../../support/errors.js';
import { nameGiver, placeOf } from '../shared/columns.js';
import { assemble, type Part, type Weighting } from './assemble.js';
import { type TextOptions, textOptionsProblem } from './options.js';
import { analyserOf } from './terms.js';
import { learnVocabulary, readerOf, type Vocabulary } from './vocabulary.js';

/** The fitted state of a text transformer. */
export interface FittedText {
  /** The names of the training columns, or null for a vector. */
  readonly features: readonly string[] | null;
  /** By training column. Null for one of numbers. */
  readonly vocabularies: readonly (Vocabulary | null)[];
}

/** What users see of the vocabulary of one text column. */
export interface ColumnVocabulary extends Vocabulary {
  /** Null for a vector. */
  readonly feature: string | null;
}

type TextData = Pick<FitData, 'X' | 'weights'>;

const ADVICE = 'Check that it has words, and loosen minDocFreq, maxDocFreq or stopWords.';

function columnsOf(X: Data): Column[] {
  return X instanceof Table ? X.columns() : [X];
}

function outputNames({ features, vocabularies }: FittedText): readonly string[] {
  if (!features) {
    return (vocabularies[0] as Vocabulary).terms;
  }
  const freeName = nameGiver(features.filter((_, j) => !vocabularies[j]));
  return features.flatMap(
    (feature, j) =>
      vocabularies[j]?.terms.map((term) => freeName(`${feature}__${term}`)) ?? feature,
  );
}

/** Refuses a fit with no terms at all, and warns of each column that has none. */
function checkTerms(
  owner: string,
  fitted: FittedText,
  places: string[],
  context: FitContext,
): void {
  const { vocabularies } = fitted;
  if (vocabularies.every((vocabulary) => !vocabulary)) {
    const message = `${owner} needs a Textual column, but the table has only numbers. Leave this step out, or keep the text.`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  const barren = places.filter((_, j) => vocabularies[j]?.terms.length === 0);
  if (!vocabularies.some((vocabulary) => vocabulary?.terms.length)) {
    throw new MltsError('EMPTY_DATA', `${barren[0]} gives no terms. ${ADVICE}`);
  }
  barren.forEach((place) => context.warn(`${place} gives no terms, and is left out. ${ADVICE}`));
}

async function learn(
  owner: string,
  model: TextOptions,
  { X, weights: given }: TextData,
  context: FitContext,
): Promise<{ fitted: FittedText; parts: Part[] }> {
  const weights = asCounts(given);
  const features = X instanceof Table ? X.names : null;
  const places = features?.map((feature) => placeOf(owner, feature)) ?? [`${owner}: the text`];
  const analyse = analyserOf(model);
  const parts: Part[] = [];
  for (const [j, column] of columnsOf(X).entries()) {
    parts.push(
      column instanceof TextVector
        ? await learnVocabulary(
            { texts: column.values, weights },
            analyse,
            model,
            places[j],
            context,
          )
        : (numbersIn(column) as Float64Array),
    );
  }
  const vocabularies = parts.map((part) => ('vocabulary' in part ? part.vocabulary : null));
  const fitted = { features, vocabularies };
  checkTerms(owner, fitted, places, context);
  return { fitted, parts };
}

type PartReader = (column: Column) => Part;

// This and the names of the output cost as much as the vocabulary is long, so each is made once a fit.
function partReaders({ vocabularies }: FittedText, model: TextOptions): PartReader[] {
  const analyse = analyserOf(model);
  return vocabularies.map((vocabulary): PartReader => {
    if (!vocabulary) {
      return (column) => numbersIn(column) as Float64Array;
    }
    const read = readerOf(vocabulary, analyse);
    return (column) => ({ vocabulary, documents: (column as TextVector).values.map(read) });
  });
}

/** A table checks frozen names only once. */
function frozenNames(fitted: FittedText): readonly string[] {
  return Object.freeze([...outputNames(fitted)]);
}

function outputOf(fitted: FittedText, parts: Part[], X: Data, weigh: Weighting): Table {
  const names = derivedFrom(fitted, frozenNames);
  return new SparseTable(names, assemble(parts, nRowsOf(X), weigh));
}

/** What the declarations of all text transformers have in common. */
export const TEXT_TRANSFORMER = {
  package: MLTS,
  kind: 'unsupervised',
  input: union(vectorOf(Textual, Missing), tableOf(Textual, Infinite, Missing)),
  output: tableOf(Continuous, Missing),
  supportsInfinity: true,
  supportsWeights: true,
  tags: ['text', 'sparse'],
  fittedParams: ({ features, vocabularies }: FittedText): { vocabularies: ColumnVocabulary[] } => ({
    vocabularies: vocabularies.flatMap((vocabulary, j) =>
      vocabulary ? { feature: features?.[j] ?? null, ...vocabulary } : [],
    ),
  }),
} as const;

/** The operations of a text transformer. */
export interface TextOperations<Options> {
  validate(model: Options): string | undefined;
  fit(
    model: Options,
    data: TextData,
    context: FitContext,
  ): Promise<{ fitted: FittedText; trainingOutput: Table }>;
  transform(fitted: FittedText, X: Data, context: { model: Options }): Table;
}

/** The operations of the transformer called `owner`, which differs from others by its weighting. */
export function textOperations<Options extends TextOptions>(
  owner: string,
  weightingOf: (model: Options) => Weighting,
): TextOperations<Options> {
  return {
    validate: textOptionsProblem,
    async fit(model, data, context) {
      const { fitted, parts } = await learn(owner, model, data, context);
      await context.pause();
      return { fitted, trainingOutput: outputOf(fitted, parts, data.X, weightingOf(model)) };
    },
    transform(fitted, X, { model }) {
      const readers = derivedFrom(fitted, partReaders, model);
      const parts = columnsOf(X).map((column, j) => readers[j](column));
      return outputOf(fitted, parts, X, weightingOf(model));
    },
  };
}
