import { Categorical, categorical } from '../data/columns/categorical.js';
import { coerceColumn } from '../data/typing/coerce-column.js';
import type { Column } from '../data/columns/column.js';
import { type Classes, classesOf } from '../data/columns/levels.js';
import { CountVector, DateVector, TextVector } from '../data/columns/simple-vectors.js';
import { unknownColumn } from '../data/tables/table.js';
import type { Scitype } from '../scitypes/scitype.js';
import { ReadingChooser, type Spelling } from './choose-reading.js';
import { Evidence, readCell, type Reading } from './evidence.js';
import { isClearMarker } from './markers.js';

/** The key in `types` of the scitype for cells of text in every column that it does not name. */
export const OTHER_COLUMNS = Symbol('other columns');

/** The options that decide what cells of text become. */
export interface TypingOptions extends Spelling {
  readonly missing?: string | readonly string[];
  readonly types?: Readonly<Record<string, Scitype> & { [OTHER_COLUMNS]?: Scitype }>;
}

/** How to turn the cells of a column into values, as plain data. */
export interface CellType {
  /** Absent for text. */
  readonly reading?: Reading;
  /** The cells that are missing, besides blank ones. */
  readonly missing: readonly string[];
  readonly hasMissing: boolean;
  readonly isCount: boolean;
  /** Whether text is kept as it is. Otherwise accents are composed, so that é is always the same é. */
  readonly isVerbatim: boolean;
  readonly classes?: Classes;
}

/** A blank record of evidence for each column. */
export function evidenceFor(names: readonly string[], options: TypingOptions): Evidence[] {
  const types = new Map(Object.entries(options.types ?? {}));
  const known = new Set(names);
  const unknown = [...types.keys()].find((name) => !known.has(name));
  if (unknown !== undefined) {
    throw unknownColumn(unknown, names);
  }
  const markers = options.missing === undefined ? undefined : new Set([options.missing].flat());
  const otherwise = options.types?.[OTHER_COLUMNS];
  return names.map((name) => new Evidence(name, types.get(name) ?? otherwise, markers));
}

/** The column of these numbers, for a type whose reading is a decimal mark. */
export function numberColumn(numbers: Float64Array, type: CellType): Column {
  return type.isCount ? new CountVector(numbers) : numbers;
}

function plainColumn(texts: readonly string[], type: CellType): Column {
  const { reading } = type;
  const missing = new Set(['', ...type.missing]);
  if (reading === undefined) {
    const kept = (text: string): string => (type.isVerbatim ? text : text.normalize());
    return new TextVector(texts.map((text) => (missing.has(text.trim()) ? null : kept(text))));
  }
  const numbers = new Float64Array(texts.length);
  texts.forEach((text, i) => {
    const cell = text.trim();
    numbers[i] = missing.has(cell) ? NaN : readCell(cell, reading);
  });
  if (reading === 'boolean') {
    const codes = Int32Array.from(numbers, (x) => (Number.isNaN(x) ? -1 : x));
    return new Categorical(codes, { levels: [false, true], ordered: true });
  }
  const isDate = reading === 'dmy' || reading === 'mdy';
  return isDate ? new DateVector(numbers) : numberColumn(numbers, type);
}

/** The column of these cells, which must be among those that `type` was chosen for. */
export function convertCells(texts: readonly string[], type: CellType): Column {
  const column = plainColumn(texts, type);
  return type.classes ? categorical(column as Iterable<unknown>, type.classes) : column;
}

function typeOf(column: Evidence, chooser: ReadingChooser, options: TypingOptions): CellType {
  const seen = [...column.markersSeen].sort();
  const areGiven = options.missing !== undefined;
  const isUndeclared = !column.declared || column.distinct !== undefined;
  const hasOnlyAnswers = column.nValues === 0 && !areGiven && !seen.every(isClearMarker);
  const reading = isUndeclared && hasOnlyAnswers ? undefined : chooser.choose(column);
  const isMissingAmongWords = (marker: string): boolean =>
    isUndeclared && isClearMarker(marker) && !column.vouched.has(marker);
  const missing = reading || areGiven ? seen : seen.filter(isMissingAmongWords);
  const hasMissing = column.hasBlanks || missing.length > 0;
  const isCount = column.target === 'Count';
  const isVerbatim = column.target === 'Textual';
  const type = { ...(reading && { reading }), missing, hasMissing, isCount, isVerbatim };
  if (!column.distinct || !column.declared) {
    return type;
  }
  const labels = plainColumn([...column.distinct], type);
  const levelled = coerceColumn(labels, column.declared, `Column '${column.name}'`);
  return { ...type, classes: classesOf(levelled as Categorical) };
}

/** The type of each column of a file. Throws or warns where the cells leave doubt. */
export function chooseTypes(columns: readonly Evidence[], options: TypingOptions): CellType[] {
  const chooser = new ReadingChooser(columns, options);
  return columns.map((column) => typeOf(column, chooser, options));
}

/** Columns from cells of text, typed by the rules of CSV. `nameLine` is given rows, from 0. */
export function typeCells(
  names: readonly string[],
  cells: readonly (readonly string[])[],
  options: TypingOptions = {},
): Column[] {
  const evidence = evidenceFor(names, options);
  cells.forEach((texts, j) => texts.forEach((text, row) => evidence[j].add(text, 1, row)));
  const types = chooseTypes(evidence, { nameLine: (row) => `row ${row}`, ...options });
  return cells.map((texts, j) => convertCells(texts, types[j]));
}
