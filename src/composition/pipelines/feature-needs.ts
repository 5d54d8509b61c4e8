import type { Traits } from '../../core/declaration.js';
import { Categorical } from '../../data/columns/categorical.js';
import { kindOf, numbersIn } from '../../data/columns/column.js';
import { DateVector } from '../../data/columns/simple-vectors.js';
import { SparseColumn, type StoredColumn } from '../../data/columns/sparse-column.js';
import type { Data } from '../../data/data.js';
import { isSparse } from '../../data/tables/sparse-table.js';
import { Table } from '../../data/tables/table.js';
import { findMismatches } from '../../machines/mismatch.js';
import {
  ColumnCleaner,
  type DroppedColumn,
  learnCleaning,
} from '../../models/transformers/column-cleaner.js';
import { Continuous, Multiclass } from '../../scitypes/hierarchy.js';
import { elementsAllowed, isSubtype, type Scitype } from '../../scitypes/scitype.js';

/** A column of numbers or classes, as it is once cleaned. */
export interface Feature {
  readonly kind: 'continuous' | 'count' | 'multiclass' | 'ordered';
  /** 0 for numbers. */
  readonly nLevels: number;
  /** Whether the model takes its scitype. */
  readonly isTaken: boolean;
  /** Whether it was text or dates. */
  readonly isConverted: boolean;
  readonly hasMissing: boolean;
  readonly hasInfinity: boolean;
}

/** The columns of a table, by what must become of them for one model. */
export interface Survey {
  readonly features: readonly Feature[];
  /** The columns that the model cannot use. */
  readonly dropped: readonly DroppedColumn[];
  /** The columns of text, dates and other things that the model takes as they are. */
  readonly untouched: readonly string[];
}

/** Whether a model with this input takes table columns of the scitype `element`. */
export function takes({ input }: Pick<Traits, 'input'>, element: Scitype): boolean {
  const allowed = elementsAllowed(input, 'table');
  return allowed !== undefined && isSubtype(element, allowed);
}

/** Whether `autoPipeline` can bring `X` into a form that the model takes. */
export function isAdaptable(traits: Pick<Traits, 'input'>, X: Data): boolean {
  return X instanceof Table && takes(traits, Continuous);
}

/** Whether `X` has a negative number, or a date that becomes one. */
export function hasNegatives(X: Table): boolean {
  const isNegative = (value: number): boolean => value < 0;
  const numbersOf = (column: StoredColumn): Float64Array | undefined => {
    if (column instanceof SparseColumn) {
      return column.occurringValues();
    }
    return column instanceof DateVector ? column.values : numbersIn(column);
  };
  return X.names.some((_, j) => numbersOf(X.storedAt(j))?.some(isNegative));
}

/** Whether the model takes `X` as it is, and would gain nothing by scaling. */
export function isReady(traits: Traits, X: Table): boolean {
  // Scaling would blow up the rare terms and levels of a sparse table.
  const wantsScaling = traits.isScaleSensitive && !isSparse(X);
  return (
    !wantsScaling &&
    findMismatches(traits, X).length === 0 &&
    !(traits.needsNonNegative && hasNegatives(X))
  );
}

function cleanKind(column: StoredColumn): Feature['kind'] {
  const kind = column instanceof SparseColumn ? 'continuous' : kindOf(column);
  if (kind === 'finite' || kind === 'text') {
    return column instanceof Categorical && column.ordered ? 'ordered' : 'multiclass';
  }
  return kind === 'count' ? kind : 'continuous';
}

/** Sorts the columns of `X` for a model with these traits. */
export function surveyColumns(traits: Traits, X: Table): Survey {
  const rule = new ColumnCleaner();
  const features: Feature[] = [];
  const dropped: DroppedColumn[] = [];
  const untouched: string[] = [];
  for (const [j, feature] of X.names.entries()) {
    const { type, element, missingRow, infiniteRow } = X.profileAt(j);
    const isConverted = ['text', 'date', 'image', 'other'].includes(type.kind);
    if (isConverted && takes(traits, element)) {
      untouched.push(feature);
      continue;
    }
    const column = X.storedAt(j);
    const cleaning = learnCleaning(column, rule);
    if (cleaning.action === 'drop') {
      dropped.push({ feature, reason: cleaning.reason });
      continue;
    }
    const nLevels = cleaning.action === 'classes' ? cleaning.levels.length : 0;
    const converted = nLevels > 0 ? Multiclass(nLevels) : Continuous;
    features.push({
      kind: cleanKind(column),
      nLevels,
      isTaken: takes(traits, isConverted ? converted : element),
      isConverted,
      hasMissing: missingRow >= 0,
      hasInfinity: infiniteRow >= 0,
    });
  }
  return { features, dropped, untouched };
}
