import { Categorical } from '../../data/columns/categorical.js';
import { type Data, nRowsOf, profilesOf } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import { Table } from '../../data/tables/table.js';
import { hasCode } from '../../support/errors.js';
import { type Check, demand, demandSame, ifItTakesNewData, within } from '../check.js';
import { record } from '../compare.js';
import { columnsOf, copyRows, mapColumns } from '../samples.js';
import { copyOf, type Outputs, type Subject } from '../subject.js';
import { asRows, checkPrediction, demandResult } from '../well-formed.js';

/** A record of some rows of each output, perhaps changed by `view`. */
function recordRows(outputs: Outputs, rows?: Int32Array, view = (x: Data): unknown => x): unknown {
  const entries = Object.entries(outputs).map(([name, output]) => {
    const whole = asRows(output);
    return [name, view(rows ? copyRows(whole, rows) : whole)];
  });
  return record(Object.fromEntries(entries));
}

/** The model must make of `source` what it makes of the probe. */
async function demandSameOutputs(subject: Subject, when: string, source: unknown): Promise<void> {
  const fit = await subject.base();
  const wanted = record(subject.outputs(fit));
  demandSame(when, record(subject.apply(fit, source)), wanted, subject.tolerance);
}

function reversed(data: Data): Table {
  const table = copyOf(data) as Table;
  return table.select(table.names.toReversed());
}

const columnOrder: Check = {
  name: 'column order and extra columns',
  appliesTo: (subject) =>
    subject.samples.main.X instanceof Table ? ifItTakesNewData(subject) : 'it takes no table',
  async run(subject) {
    const { X, y, probe } = subject.samples.main;
    const widened = reversed(probe).withColumn('~extra', new Float64Array(nRowsOf(probe)));
    await demandSameOutputs(subject, 'With the columns reversed and one more', widened);
    const label = 'the training columns reversed';
    await demandResult(subject, { label, X: reversed(X), y, probe });
  },
};

const jsonRows: Check = {
  name: 'plain JSON rows',
  appliesTo: (subject) =>
    profilesOf(subject.samples.main.probe).some(({ infiniteRow }) => infiniteRow >= 0)
      ? 'JSON cannot hold the infinite values of the data'
      : ifItTakesNewData(subject),
  async run(subject) {
    const { probe } = subject.samples.main;
    const text = JSON.stringify(probe instanceof Table ? probe : Array.from<unknown>(probe));
    await demandSameOutputs(subject, 'With rows from JSON', JSON.parse(text));
  },
};

const rowSubsets: Check = {
  name: 'each row stands alone',
  appliesTo: ifItTakesNewData,
  async run(subject) {
    const fit = await subject.base();
    const { probe } = subject.samples.main;
    const whole = subject.outputs(fit);
    const all = allRows(nRowsOf(probe));
    const gap = Math.max(0, ...profilesOf(probe).map(({ missingRow }) => missingRow));
    const subsets = new Map<string, Int32Array>([
      ...[0, gap, all.length - 1].map((row) => [`row ${row} alone`, Int32Array.of(row)] as const),
      ['every third row, backwards', all.filter((row) => row % 3 === 0).reverse()],
      ['no rows', new Int32Array(0)],
    ]);
    for (const [label, rows] of subsets) {
      await within(label, () => {
        const found = recordRows(subject.apply(fit, copyRows(probe, rows)));
        demandSame('against all rows at once', found, recordRows(whole, rows), subject.tolerance);
      });
    }
  },
};

/** The data with a new level in row 0 of each categorical column. */
function withUnseenLevel(data: Data): Data {
  return mapColumns(copyOf(data), (column) => {
    if (!(column instanceof Categorical)) {
      return column;
    }
    const levels = [...column.levels, '~unseen'];
    const codes = column.codes.with(0, column.levels.length);
    return new Categorical(codes, { levels, ordered: column.ordered });
  });
}

/** A column that is passed on gains the new level, so only its labels can be compared. */
function withoutLevels(data: Data): unknown {
  return columnsOf(data).map((column) => (column instanceof Categorical ? [...column] : column));
}

function isRefused(work: () => unknown): boolean {
  try {
    work();
    return false;
  } catch (error) {
    return hasCode(error, 'UNSEEN_LEVEL');
  }
}

const unseenLevel: Check = {
  name: 'an unseen level',
  appliesTo: (subject) =>
    columnsOf(subject.samples.main.X).some((column) => column instanceof Categorical)
      ? ifItTakesNewData(subject)
      : 'the data has no categorical feature',
  async run(subject) {
    const fit = await subject.base();
    const { probe, y } = subject.samples.main;
    const policy = subject.traits.unseenLevels;
    const changed = withUnseenLevel(probe);
    if (policy !== 'handled') {
      const problem = `unseenLevels is '${policy}', but there is no UNSEEN_LEVEL error.`;
      demand(
        isRefused(() => subject.apply(fit, changed)),
        problem,
      );
    }
    if (policy === 'refused') {
      return;
    }
    const outputs = subject.apply(fit, changed, undefined, { passUnseen: true });
    if ('predict' in outputs) {
      checkPrediction(subject, outputs.predict, y);
    }
    const others = allRows(nRowsOf(probe)).slice(1);
    const found = recordRows(outputs, others, withoutLevels);
    const wanted = recordRows(subject.outputs(fit), others, withoutLevels);
    demandSame('In the rows after the one that has it', found, wanted, subject.tolerance);
  },
};

/** Checks of how a trained model reads new data. */
export const NEW_DATA_CHECKS: readonly Check[] = [columnOrder, jsonRows, rowSubsets, unseenLevel];
