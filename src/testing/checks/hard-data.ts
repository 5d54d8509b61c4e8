import { Categorical, levelCounts } from '../../data/columns/categorical.js';
import { type Column, takeRows } from '../../data/columns/column.js';
import { type Data, nRowsOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import { Table } from '../../data/tables/table.js';
import { Random } from '../../support/random.js';
import { isFloat64Array } from '../../support/values.js';
import { always, type Check } from '../check.js';
import { columnsOf, mapColumns, type Sample, withRows } from '../samples.js';
import type { Subject } from '../subject.js';
import { demandResult, demandResultOrRefusal } from '../well-formed.js';

const WIDE_ROWS = 9;

/** A check that each variant of the data gets a well-formed result or a clear error. */
function survives(
  name: string,
  appliesTo: Check['appliesTo'],
  variants: (sample: Sample) => Sample[],
): Check {
  return {
    name,
    appliesTo,
    async run(subject) {
      for (const variant of variants(subject.samples.complete)) {
        await demandResultOrRefusal(subject, variant);
      }
    },
  };
}

function ifTable({ samples }: Subject): true | string {
  return samples.main.X instanceof Table || 'it takes no table';
}

function ifContinuous({ samples }: Subject): true | string {
  return columnsOf(samples.main.X).some(isFloat64Array) || 'the data has no Continuous feature';
}

function nClassesIn({ y }: Sample): number {
  return y instanceof Categorical ? levelCounts(y).filter((count) => count > 0).length : 0;
}

function rowsWhere(y: Data | undefined, isKept: (code: number) => boolean): Int32Array {
  const { codes } = y as Categorical;
  return allRows(codes.length).filter((row) => isKept(codes[row]));
}

function presentCodes(y: Data | undefined): number[] {
  return [...new Set((y as Categorical).codes)].sort((a, b) => a - b);
}

function firstRows(sample: Sample, label: string, count: number): Sample {
  return withRows(sample, label, allRows(Math.min(count, nRowsOf(sample.X))));
}

/** The sample with the same change to its training rows and its probe. */
function withFeatures(sample: Sample, label: string, change: (X: Data) => Data): Sample {
  return { label, X: change(sample.X), y: sample.y, probe: change(sample.probe) };
}

function constant(column: Column): Column {
  return takeRows(column, new Int32Array(column.length));
}

const absentClass: Check = {
  name: 'an absent class',
  appliesTo: ({ samples }) =>
    nClassesIn(samples.main) > 2 || 'it needs a target of three or more classes',
  async run(subject) {
    const { main } = subject.samples;
    // Without the first class, the codes of the others differ from their ranks.
    const [first] = presentCodes(main.y);
    const rows = rowsWhere(main.y, (code) => code !== first);
    await demandResult(subject, withRows(main, 'no row of the first class', rows));
  },
};

const constantTarget = survives(
  'a single class or target value',
  ({ samples }) => samples.main.y !== undefined || 'it takes no target',
  (sample) => {
    const y = sample.y as Data;
    if (!(y instanceof Categorical)) {
      return [{ ...sample, label: 'a constant target', y: mapColumns(y, constant) }];
    }
    const last = presentCodes(y).at(-1);
    const rows = rowsWhere(y, (code) => code === last);
    return [withRows(sample, 'rows of one class', rows)];
  },
);

const constantColumns = survives('constant columns', always, (sample) => {
  const first = mapColumns(sample.X, (column, j) => (j === 0 ? constant(column) : column));
  const all = mapColumns(sample.X, constant);
  const hasSeveral = columnsOf(sample.X).length > 1;
  return [
    { ...sample, label: 'a constant column', X: first },
    ...(hasSeveral ? [{ ...sample, label: 'only constant columns', X: all }] : []),
  ];
});

const fewRows = survives('one or two rows', always, (sample) => [
  firstRows(sample, 'one row', 1),
  firstRows(sample, 'two rows', 2),
]);

function withAdded(data: Data, added: readonly Column[]): Table {
  const table = data as Table;
  const names = [...table.names, ...added.map((_, j) => `~added ${j}`)];
  return new Table(names, [...table.columns(), ...added]);
}

const duplicateColumns = survives('duplicate columns', ifTable, (sample) => [
  withFeatures(sample, 'a column twice', (X) => withAdded(X, columnsOf(X).slice(0, 1))),
]);

const wideData = survives('more columns than rows', ifTable, (sample) => {
  const widen = (X: Data): Table => {
    const [first] = columnsOf(X);
    const shuffled = (j: number): Column =>
      takeRows(first, new Random('checkModel', 'wide', j).permutation(first.length));
    return withAdded(X, Array.from(allRows(WIDE_ROWS), shuffled));
  };
  return [firstRows(withFeatures(sample, '', widen), 'wide data', WIDE_ROWS)];
});

/** The data with its Continuous columns changed. `k` counts only those. */
function mapContinuous(X: Data, change: (column: Float64Array, k: number) => Column): Data {
  let k = 0;
  return mapColumns(X, (column) => (isFloat64Array(column) ? change(column, k++) : column));
}

const badScales = survives('scales from 1e-9 to 1e9', ifContinuous, (sample) => {
  const scaled = (...factors: number[]): Sample =>
    withFeatures(sample, `columns scaled by ${factors.map((x) => x.toExponential())}`, (X) =>
      mapContinuous(X, (column, k) => column.map((x) => x * factors[k % factors.length])),
    );
  return [scaled(1e9, 1e-9, 1), scaled(1e-9)];
});

const infiniteValues = survives(
  'infinite values',
  (subject) => (subject.traits.supportsInfinity ? ifContinuous(subject) : 'it takes none'),
  (sample) => {
    const extreme = (x: number, row: number): number => [Infinity, -Infinity][row] ?? x;
    const change = (X: Data): Data => mapContinuous(X, (column) => column.map(extreme));
    return [withFeatures(sample, '±Infinity', change)];
  },
);

/** Checks on data that is legal, but degenerate. */
export const HARD_DATA_CHECKS: readonly Check[] = [
  absentClass,
  constantTarget,
  constantColumns,
  fewRows,
  duplicateColumns,
  wideData,
  badScales,
  infiniteValues,
];
