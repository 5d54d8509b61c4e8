// What must not matter to a fit. Sound models differ a little by chance, so only gross changes fail.
import type { Model } from '../../core/model.js';
import { reseeded } from '../../core/paths.js';
import { isSupervised } from '../../core/traits.js';
import { Categorical } from '../../data/columns/categorical.js';
import { type Column, numbersIn } from '../../data/columns/column.js';
import type { Data } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import { SparseTable } from '../../data/tables/sparse-table.js';
import { Table } from '../../data/tables/table.js';
import type { TrainingData } from '../../data/training-data.js';
import type { Fit } from '../../machines/fit.js';
import { train } from '../../machines/train.js';
import { ascendingOrder } from '../../numerics/arrays/order.js';
import { mean, sum } from '../../numerics/statistics/statistics.js';
import { MltsError, throwIfAborted } from '../../support/errors.js';
import { formatNumber } from '../../support/format.js';
import { isFloat64Array } from '../../support/values.js';
import { type Check, demand, demandSame, ifItTakesNewData } from '../check.js';
import { difference, record } from '../compare.js';
import { predictedNumbers, rangeOf } from '../predicted-numbers.js';
import { columnsOf, copyRows, mapColumns } from '../samples.js';
import { copyOf, type Subject } from '../subject.js';

/** What an iterative solver may leave between two fits of the same problem. */
const SOLVER_TOLERANCE = 1e-3;
/** Millions of times the rounding error of 0.3, and yet nothing to a sound model. */
const NUDGE = 1e-9;
/** Two runs of tied rows. A model that finds no split predicts the target of the longer. */
const [LONG_RUN, SHORT_RUN] = [28, 14];
/** The mean share of probability that chance may move between the classes. */
const MAX_MOVED = 0.25;

function ifContinuous(subject: Subject): true | string {
  const hasContinuous = columnsOf(subject.samples.main.X).some(isFloat64Array);
  return hasContinuous ? ifItTakesNewData(subject) : 'the data has no Continuous feature';
}

/** The fit, unless the model refuses the data. Other checks judge how it does that. */
async function fitUnlessRefused(subject: Subject, data: TrainingData): Promise<Fit | undefined> {
  try {
    return (await subject.train(data)).fit;
  } catch (error) {
    throwIfAborted(subject.context.signal);
    if (error instanceof MltsError) {
      return undefined;
    }
    throw error;
  }
}

/** `X` with other values in its first Continuous column. */
function withFirstContinuous(X: Data, valueAt: (row: number) => number): Data {
  const first = columnsOf(X).findIndex(isFloat64Array);
  return mapColumns(X, (column, j) =>
    j === first ? Float64Array.from(allRows(column.length), valueAt) : column,
  );
}

const nearConstant: Check = {
  name: 'a column that is constant but for rounding',
  appliesTo: ifContinuous,
  async run(subject) {
    const { X, y, probe } = subject.samples.complete;
    const rounded = 0.1 + 0.2;
    const jumpAfter = async (valueAt: (row: number) => number): Promise<string | undefined> => {
      const fit = await fitUnlessRefused(subject, { X: withFirstContinuous(X, valueAt), y });
      const outputsAt = (value: number): unknown =>
        fit &&
        record(
          subject.apply(
            fit,
            withFirstContinuous(probe, () => value),
          ),
        );
      const tolerance = Math.max(subject.tolerance, SOLVER_TOLERANCE);
      return difference(outputsAt(rounded + NUDGE), outputsAt(rounded), tolerance);
    };
    const jump = await jumpAfter((row) => (row % 2 ? rounded : 0.3));
    // A model of ranks jumps at the edge of a truly constant column too.
    demand(
      jump === undefined || (await jumpAfter(() => rounded)) !== undefined,
      `It takes the rounding in a column of 0.3 and 0.1 + 0.2 for a spread: when that moves by ` +
        `${NUDGE}, ${jump?.slice(1)}. Treat a spread under 1e-15 of the mean as none.`,
    );
  },
};

/** A row with the least value of the target, and one with the greatest. */
function extremeRows(y: Data): [low: number, high: number] {
  const [column] = columnsOf(y);
  const values = column instanceof Categorical ? column.codes : (numbersIn(column) ?? [0]);
  const order = ascendingOrder(Float64Array.from(values));
  return [order[0], order[order.length - 1]];
}

const tiedRows: Check = {
  name: 'the order of tied rows',
  appliesTo: (subject) =>
    isSupervised(subject.traits.kind) ? ifContinuous(subject) : 'it is not supervised',
  async run(subject) {
    const { X, y } = subject.samples.complete;
    const [low, high] = extremeRows(y as Data);
    const rows = allRows(LONG_RUN + SHORT_RUN);
    const tied = withFirstContinuous(copyRows(X, new Int32Array(rows.length)), (row) =>
      row < LONG_RUN ? 1 : 2,
    );
    const probe = copyRows(tied, Int32Array.of(0, LONG_RUN));
    const separates = async (exception: number): Promise<boolean> => {
      const targets = rows.map((row) => (row < LONG_RUN && row !== exception ? low : high));
      const fit = await fitUnlessRefused(subject, { X: tied, y: copyRows(y as Data, targets) });
      return fit !== undefined && rangeOf(subject.apply(fit, probe).predict) > 0;
    };
    if (await separates(LONG_RUN - 1)) {
      return;
    }
    for (const exception of [5, 10, 15, 20]) {
      if (!(await separates(exception))) {
        return;
      }
    }
    demand(
      false,
      'It learns from a column of two values, but not once the rows are in an order in which the ' +
        'last of one value and the first of the other have the same target.',
    );
  },
};

function withReversedLevels({ codes, levels }: Categorical): Categorical {
  const reversed = codes.map((code) => (code < 0 ? code : levels.length - 1 - code));
  return new Categorical(reversed, { levels: levels.toReversed(), ordered: false });
}

const levelOrder: Check = {
  name: 'the order of levels',
  appliesTo({ samples: { main }, traits }) {
    const isUnordered = main.y instanceof Categorical && !main.y.ordered;
    return (isUnordered && isSupervised(traits.kind)) || 'it predicts no unordered classes';
  },
  async run(subject) {
    const { X } = subject.samples.main;
    const y = subject.samples.main.y as Categorical;
    const sharesOf = (fit: Fit): Float64Array[] =>
      predictedNumbers(subject.outputs(fit).predict, y.levels);
    const base = sharesOf(await subject.base());
    const movedBy = async (target: Categorical, model?: Model): Promise<number> => {
      const found = sharesOf((await subject.train({ X, y: target }, model)).fit);
      return (
        sum(found.map((shares, k) => mean(shares.map((p, row) => Math.abs(p - base[k][row]))))) / 2
      );
    };
    const moved = await movedBy(withReversedLevels(y));
    // Another order deals a model's random numbers to other classes, as another seed does.
    demand(
      moved <= MAX_MOVED || moved <= MAX_MOVED + 2 * (await movedBy(y, reseeded(subject.model, 1))),
      `With the levels of the target reversed, ${formatNumber(100 * moved, 2)}% of the predicted ` +
        'probability goes to other classes.',
    );
  },
};

/** The Continuous columns of `X`, with zeros in half the cells of all but the last. */
function withZeros(X: Table): Table {
  const names = X.names.filter((name) => isFloat64Array(X.column(name)));
  const columns = names.map((name, j): Column => {
    const isKept = (row: number): boolean => j === names.length - 1 || (row >> j) % 2 === 0;
    return (X.column(name) as Float64Array).map((value, row) => (isKept(row) ? value : 0));
  });
  return new Table(names, columns);
}

function storedSparsely(X: Table): Table {
  const columns = X.columns() as Float64Array[];
  const starts = new Int32Array(X.nRows + 1);
  const indices: number[] = [];
  const values: number[] = [];
  for (let row = 0; row < X.nRows; row++) {
    columns.forEach((column, j) => {
      if (column[row] !== 0) {
        indices.push(j);
        values.push(column[row]);
      }
    });
    starts[row + 1] = values.length;
  }
  const entries = { indices: Int32Array.from(indices), values: Float64Array.from(values) };
  return new SparseTable(X.names, { rows: X.nRows, columns: columns.length, starts, ...entries });
}

const sparseCopy: Check = {
  name: 'a sparse table equals its dense copy',
  appliesTo: (subject) =>
    subject.samples.main.X instanceof Table ? ifContinuous(subject) : 'it takes no table',
  async run(subject) {
    const { y, ...sample } = subject.samples.complete;
    const [X, probe] = [sample.X, sample.probe].map((data) => withZeros(data as Table));
    const dense = await fitUnlessRefused(subject, { X, y });
    if (!dense) {
      return;
    }
    const { fit } = await train(
      subject.model,
      { X: storedSparsely(X), y: y && copyOf(y) },
      subject.context,
    );
    const wanted = record(subject.apply(dense, copyOf(probe)));
    const tolerance = Math.max(subject.tolerance, SOLVER_TOLERANCE);
    const sparseRows = record(subject.apply(dense, storedSparsely(probe)));
    demandSame('On sparse rows', sparseRows, wanted, tolerance);
    const sparseFit = record(subject.apply(fit, copyOf(probe)));
    demandSame('After training on sparse rows', sparseFit, wanted, tolerance);
  },
};

/** Checks that a fit does not hang on rounding, order or storage. */
export const INVARIANCE_CHECKS: readonly Check[] = [nearConstant, tiedRows, levelOrder, sparseCopy];
