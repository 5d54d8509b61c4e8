import { categorical, coerce, Count, machine, table } from 'mlts';
import { SparseTable } from '../../../src/data/tables/sparse-table.js';
import { csrFromRows } from '../../../src/numerics/arrays/csr.js';
import { fixture } from '../../helpers/expect.js';

export const truth = fixture('linear');
export const { weights } = truth;
export const { y, dirty } = truth.targets;
export const counts = coerce(truth.targets.counts, Count);
export const two = categorical(truth.targets.two);
export const three = categorical(truth.targets.three);

export function dense(columns) {
  return table(Object.fromEntries(columns.map((column, j) => [`x${j}`, column])));
}

/** A sparse table that fails the test if anything asks it for a dense column. */
export function sparse(columns) {
  const rows = Array.from(
    columns[0],
    (_, i) => new Map(columns.map((column, j) => [j, column[i]])),
  );
  const result = new SparseTable(
    columns.map((_, j) => `x${j}`),
    csrFromRows(rows, columns.length),
  );
  result.columnAt = () => {
    throw new Error('A sparse column was made dense.');
  };
  return result;
}

export const X = dense(truth.columns);

export function fit(model, features, target, options = {}) {
  return machine(model, features, target, options).fit();
}

/** For each output, its coefficients and then its intercept. */
export function flat(mach) {
  const { coefficients, intercept } = mach.fittedParams();
  return typeof intercept === 'number'
    ? [...Object.values(coefficients), intercept]
    : Object.keys(intercept).flatMap((key) => [
        ...Object.values(coefficients[key]),
        intercept[key],
      ]);
}
