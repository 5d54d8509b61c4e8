import type { Declaration, FitData } from '../core/declaration.js';
import { type Data, nRowsOf } from '../data/data.js';
import { RowView } from '../data/tables/row-view.js';
import { allRows } from '../data/rows/rows.js';
import { CountVector } from '../data/columns/simple-vectors.js';
import { Table } from '../data/tables/table.js';
import { cached } from '../support/values.js';
import type { TrainingData } from './training-data.js';

type Prepare = (X: Table) => unknown;

const preparedForms = new WeakMap<Table, Map<Prepare, unknown>>();

function preparedForm(X: Table, prepare: Prepare): unknown {
  const base = X instanceof RowView ? X.base : X;
  const forms = cached(preparedForms, base, () => new Map<Prepare, unknown>());
  return cached(forms, prepare, () => prepare(base));
}

/** The target as a model's own code gets it: counts as bare numbers, except for a wrapper. */
export function targetFor(declaration: Declaration, y: Data | undefined): Data | undefined {
  return y instanceof CountVector && !declaration.isWrapper ? y.values : y;
}

/** What a model's `fit` receives for `data`. The prepared form is built when it is first read. */
export function fitDataFor(declaration: Declaration, { X, y, weights }: TrainingData): FitData {
  const prepare = 'prepare' in declaration ? declaration.prepare : undefined;
  let rows = X instanceof RowView ? X.rows : undefined;
  return {
    X,
    y: targetFor(declaration, y),
    weights,
    get prepared() {
      return prepare && X instanceof Table ? preparedForm(X, prepare) : undefined;
    },
    get rows() {
      rows ??= allRows(nRowsOf(X));
      return rows;
    },
  };
}
