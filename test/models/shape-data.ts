// The data of test/fixtures/linear-shapes.py, made by the same generator.
import { sparseTable, table } from 'mlts';

export function uniforms(seed: number, length: number): number[] {
  let state = seed;
  return Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  });
}

export function uniformRows(seed: number, nRows: number, nColumns: number): number[][] {
  const values = uniforms(seed, nRows * nColumns);
  return Array.from({ length: nRows }, (_, i) => values.slice(i * nColumns, (i + 1) * nColumns));
}

export function sparseOfRows(rows: number[][]) {
  const columns = rows.map((row) => [...row.keys()].filter((j) => row[j] !== 0));
  const rowStarts = [0];
  columns.forEach((own) => rowStarts.push(rowStarts.at(-1) + own.length));
  return sparseTable({
    rowStarts,
    columns: columns.flat(),
    values: rows.flat().filter((value) => value !== 0),
    nColumns: rows[0].length,
  });
}

const factors = uniformRows(5, 45, 2);
const loadings = uniformRows(6, 2, 230);

export const ROWS = {
  wide: uniformRows(1, 45, 230).map((row, i) =>
    row.map((value, j) =>
      loadings.reduce((sum, own, k) => sum + (factors[i][k] - 0.5) * (4 * own[j] - 2), value),
    ),
  ),
  sparse: uniformRows(2, 150, 240).map((row, i) =>
    row.map((cell, j) => (cell < (i % 3 === j % 3 ? 0.3 : 0.02) ? 1 + 5 * cell : 0)),
  ),
};

/** The name of each fixture, with a way to store its rows. */
export const CASES = [
  ['wide', 'dense', table],
  ['sparse', 'sparse', sparseOfRows],
  ['sparse', 'dense', table],
] as const;

export function targetsOf(rows: number[][]) {
  const noise = uniforms(3, rows.length);
  const y = rows.map((row, i) =>
    row.slice(0, 12).reduce((sum, value, j) => sum + value * (j % 2 ? -1.5 : 2), noise[i]),
  );
  return { y, weights: uniforms(4, rows.length).map((value) => 0.5 + 2 * value) };
}
