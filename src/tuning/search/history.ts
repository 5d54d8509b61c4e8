import type { Model } from '../../core/model.js';
import { withPaths } from '../../core/paths.js';
import { isModel, nameOf } from '../../core/traits.js';
import { portableClass } from '../../support/codec.js';
import { MltsError } from '../../support/errors.js';
import {
  formatGrid,
  formatNumber,
  formatValue,
  INSPECT,
  plural,
  truncate,
} from '../../support/format.js';
import type { Budget } from './budget.js';

/** What the folds made of one candidate. Lists follow the order of the measures. */
export interface Outcome {
  /** Each measure over all folds; NaN if the candidate could not be scored. */
  readonly measurement: readonly number[];
  /** By measure, then by fold. */
  readonly perFold: readonly (readonly number[])[];
  /** What the search minimises: the first measure or the weighted sum, with scores negated. */
  readonly loss: number;
  /** Why the candidate failed, or null. */
  readonly error: string | null;
}

/** One candidate of a search, with its result. */
export interface HistoryEntry<M extends Model = Model> extends Outcome {
  readonly model: M;
  /** The options that the strategy set, by dotted path. */
  readonly params: Readonly<Record<string, unknown>>;
  /** The part of the full training that it got, if the strategy said. */
  readonly budget?: Budget;
  /** What the strategy noted with the candidate. */
  readonly note?: unknown;
}

/** An entry as it travels. The options of a failed candidate may be such that no model can hold them. */
export type StoredEntry = Omit<HistoryEntry, 'model'> & { readonly origin: Model };

const ROWS_SHOWN = 60;
const ERROR_WIDTH = 70;

const ORIGIN = Symbol('mlts.origin');

/** The entry whose model is `origin` with `params` set. */
export function historyEntry({ origin, ...fields }: StoredEntry): HistoryEntry {
  const entry = { model: withPaths(origin, fields.params), ...fields };
  return Object.defineProperty(entry, ORIGIN, { value: origin });
}

function storedEntry(entry: HistoryEntry & { [ORIGIN]?: Model }): StoredEntry {
  const { model, ...fields } = entry;
  return { origin: entry[ORIGIN] ?? model, ...fields };
}

/** Below 0 if `a` is better: failures come last, and a larger budget before a lower loss. */
export function compareEntries(a: HistoryEntry, b: HistoryEntry): number {
  return (
    Number(a.error !== null) - Number(b.error !== null) ||
    (b.budget?.share ?? 1) - (a.budget?.share ?? 1) ||
    Number(a.loss > b.loss) - Number(a.loss < b.loss)
  );
}

/** The entries from best to worst. Ties go to the earliest. */
export function ranked<Entry extends HistoryEntry>(entries: readonly Entry[]): Entry[] {
  return [...entries].sort(compareEntries);
}

/** A value in a cell of a table. */
export function formatCell(value: unknown): string {
  if (typeof value === 'number') {
    return formatNumber(value);
  }
  return value === undefined ? '' : truncate(formatValue(value), 40);
}

/** A message in a cell of a table. */
export function formatError(error: string | null): string {
  return truncate((error ?? '').split('\n')[0], ERROR_WIDTH);
}

type Column = readonly [title: string, cell: (entry: HistoryEntry) => string];

function columnsOf(entries: readonly HistoryEntry[], measures: readonly string[]): Column[] {
  const paths = [...new Set(entries.flatMap(({ params }) => Object.keys(params)))];
  const budget = entries.find((entry) => entry.budget)?.budget;
  const columns: (Column | false)[] = [
    paths.length === 0 && [
      'model',
      ({ model }) => (isModel(model) ? nameOf(model) : String(model)),
    ],
    ...paths.map((path): Column => [path, ({ params }) => formatCell(params[path])]),
    budget !== undefined && [
      `share of ${budget.resource}`,
      (e) => formatCell(e.budget?.share ?? 1),
    ],
    ...measures.map((name, m): Column => [name, ({ measurement }) => formatCell(measurement[m])]),
    entries.some(({ error }) => error !== null) && ['error', ({ error }) => formatError(error)],
  ];
  return columns.filter((column) => column !== false);
}

/** The candidates of a search in the order of their proposal: an array that prints as a table. */
export class TuningHistory<M extends Model = Model> extends Array<HistoryEntry<M>> {
  #measures: readonly string[] = [];

  /** @internal */
  static ofEntries(entries: readonly HistoryEntry[], measures: readonly string[]): TuningHistory {
    const history = new TuningHistory();
    entries.forEach((entry) => history.push(entry));
    history.#measures = measures;
    return history;
  }

  /** `map`, `filter` and the like give ordinary arrays. */
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  /** The names of the measures. */
  get measures(): readonly string[] {
    return this.#measures;
  }

  override toString(): string {
    const columns = columnsOf(this, this.#measures);
    const best = ranked(this).slice(0, ROWS_SHOWN);
    const rowOf = (entry: HistoryEntry<M>, i: number): string[] => [
      entry === best[0] && entry.error === null ? '*' : '',
      String(i),
      ...columns.map(([, cell]) => cell(entry)),
    ];
    const rows = this.flatMap((entry, i) => (best.includes(entry) ? [rowOf(entry, i)] : []));
    const shown = this.length > ROWS_SHOWN ? `, of which the best ${ROWS_SHOWN} are shown` : '';
    const grid = formatGrid([' ', '#', ...columns.map(([title]) => title)], rows);
    return `${plural(this.length, 'candidate')}${shown} (* is the best)\n${grid}`;
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  static {
    portableClass(this, 'TuningHistory', {
      pack: (history: TuningHistory) => ({
        entries: history.map(storedEntry),
        measures: history.measures,
      }),
      unpack: ({ entries, measures }) =>
        TuningHistory.ofEntries(entries.map(historyEntry), measures),
    });
  }
}

/** The `ABORTED` error of a search. It carries the candidates that had finished. */
export class TuningAborted extends MltsError {
  readonly history: TuningHistory;

  /** @internal */
  constructor(history: TuningHistory, cause: unknown) {
    const message =
      `The search was aborted after ${plural(history.length, 'candidate')}. They are in the ` +
      `history of this error; fit the same machine again to continue.`;
    super('ABORTED', message, { cause });
    this.history = history;
  }
}
