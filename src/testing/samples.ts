import type { Traits } from '../core/declaration.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Column, takeRows, toColumn } from '../data/columns/column.js';
import { imageSize, ImageVector } from '../data/columns/image-vector.js';
import { profileColumn } from '../data/columns/profile.js';
import { CountVector, DateVector, TextVector } from '../data/columns/simple-vectors.js';
import type { Data } from '../data/data.js';
import { allRows } from '../data/rows/rows.js';
import { Table } from '../data/tables/table.js';
import type { TrainingData } from '../data/training-data.js';
import { conformColumn } from '../data/typing/conform.js';
import { alternatives, type AtomName } from '../scitypes/form.js';
import { Missing, Unknown } from '../scitypes/hierarchy.js';
import { elementsAllowed, isSubtype, type Scitype } from '../scitypes/scitype.js';
import { Random } from '../support/random.js';

/** Data to train on, and the rows on which fits are then compared. */
export interface Sample extends TrainingData {
  /** What sets it apart, in words that can follow "with". */
  readonly label: string;
  readonly probe: Data;
}

const N_TRAINING = 42;
/** Further rows that only the probe has: on its training rows, one exact fit looks like another. */
const N_FRESH = 10;
/** Each row's hidden group. The groups are uneven, and any few rows in a row hold several. */
const GROUPS = [0, 1, 2, 0, 1, 0, 0, 2, 1, 0, 1, 2, 0, 1];
const WORDS = ['pear', 'plum', 'fig', 'naïve', 'oak', 'elm', 'constructor', 'red', 'blue', 'the'];
const CHANNELS: Partial<Record<AtomName, number>> = { GrayImage: 1, ColorImage: 3 };
const DAY = 86_400_000;

type Named = readonly [name: string, column: Column];

function perRow<T>(name: string, make: (group: number, random: Random, row: number) => T): T[] {
  const random = new Random('checkModel', name);
  const length = N_TRAINING + N_FRESH;
  return Array.from({ length }, (_, row) => make(GROUPS[row % GROUPS.length], random, row));
}

/** Positive numbers that overlap between the groups. */
function numbers(name: string, centres: readonly number[]): Float64Array {
  return Float64Array.from(
    perRow(name, (group, random) => centres[group] * Math.exp(0.3 * random.normal())),
  );
}

function counts(name: string, centres: readonly number[]): CountVector {
  return new CountVector(numbers(name, centres).map(Math.ceil));
}

function classes(levels: readonly string[], ordered: boolean, noise: number): Categorical {
  const codes = perRow(levels.join(), (group, random) =>
    random.uniform() < noise ? random.integer(levels.length) : group % levels.length,
  );
  return new Categorical(Int32Array.from(codes), { levels, ordered });
}

function sentence(group: number, random: Random): string {
  const word = (): string => WORDS[3 * group + random.integer(4)];
  return Array.from({ length: 3 + random.integer(5) }, word).join(' ');
}

/** The names trip up code that keeps columns in a plain object, or splits or sorts names. */
function featureColumns(): Named[] {
  const times = numbers('date', [20, 30, 40]).map((days) => Math.round(18_000 + days) * DAY);
  return [
    ['größe (m²)', numbers('first', [1, 2, 3])],
    ['__proto__', numbers('second', [3, 1.5, 2.5])],
    ['2024', numbers('third', [2, 2, 2])],
    ['constructor', counts('count', [2, 4, 3])],
    ['a.b, "c"', classes(['zèbre', 'valueOf', 'a b'], false, 0.5)],
    ['等级', classes(['low', 'mid', 'high'], true, 0.7)],
    ['is it?', classes(['yes', 'no'], false, 0.6)],
    ['on/off', classes(['off', 'on'], true, 0.8)],
    ['free text', new TextVector(perRow('text', sentence))],
    ['$date', new DateVector(times)],
  ];
}

/** Noise, on which each group has its own stripes. */
function images(channels: number, [width = 5, height = 4]: readonly number[]): ImageVector {
  const shape = { width, height, channels };
  const pixels = perRow('images', (group, random) =>
    Array.from(
      { length: imageSize(shape) },
      (_, i) => (+(i % (group + 2) === 0) + random.uniform()) / 2,
    ),
  );
  return new ImageVector(Float32Array.from(pixels.flat()), shape);
}

/** A column for each kind of image that `allowed` names, in the size that it asks for. */
function imageColumns(allowed: Scitype | undefined): Named[] {
  return (allowed ? alternatives(allowed.form) : []).flatMap((form, j): Named[] => {
    const channels = form.kind === 'atom' && CHANNELS[form.name];
    return channels ? [[`image ${j}`, images(channels, form.sizes)]] : [];
  });
}

function targetColumns(): Named[] {
  return [
    ['three classes', classes(['sí', 'no', 'toString'], false, 0)],
    ['two ordered classes', classes(['sí', 'no'], true, 0)],
    ['a Continuous target', numbers('target', [2, 4, 7])],
    ['a Count target', counts('count target', [1, 3, 6])],
    ['three ordered classes', classes(['sí', 'no', 'toString'], true, 0)],
    ['two classes', classes(['sí', 'no'], false, 0)],
  ];
}

function allowedOf(columns: readonly Named[], allowed: Scitype | undefined): Named[] {
  return columns.filter(([, c]) => allowed && isSubtype(profileColumn(c).element, allowed));
}

/** Of columns that share a key, the first. */
function distinct(columns: readonly Named[], key: (column: Column) => unknown): Named[] {
  const keys = columns.map(([, column]) => key(column));
  return columns.filter((_, j) => keys.indexOf(keys[j]) === j);
}

function tableOfNamed(columns: readonly Named[]): Table {
  return new Table(
    columns.map(([name]) => name),
    columns.map(([, column]) => column),
  );
}

/** A table with each of its columns changed, or a changed vector. */
export function mapColumns(data: Data, change: (column: Column, j: number) => Column): Data {
  return data instanceof Table
    ? new Table(data.names, data.columns().map(change))
    : change(data, 0);
}

/** The columns of a table, or the one vector. */
export function columnsOf(data: Data): Column[] {
  return data instanceof Table ? data.columns() : [data];
}

/** A copy of valid `rows`, which shares no memory with `data`. */
export function copyRows(data: Data, rows: Int32Array): Data {
  return data instanceof Table ? data.take(rows) : takeRows(data, rows);
}

/** The sample with only these training rows. */
export function withRows(sample: Sample, label: string, rows: Int32Array): Sample {
  const y = sample.y && copyRows(sample.y, rows);
  return { label, X: copyRows(sample.X, rows), y, probe: sample.probe };
}

function withGaps(column: Column, j: number): Column {
  const values = Array.from<unknown>(column).map((x, row) => ((row + j) % 11 === 5 ? null : x));
  return conformColumn(toColumn(values), profileColumn(column).type, 'A generated column');
}

interface Input {
  readonly label: string;
  readonly X: Data;
  readonly takesMissing: boolean;
}

function inputsFor({ input }: Traits): Input[] {
  const features = featureColumns();
  if (input === Unknown) {
    // A model that declares no input has promised nothing, so it gets the plainest table.
    return [{ label: 'a table', X: tableOfNamed(features.slice(0, 3)), takesMissing: false }];
  }
  const inTable = elementsAllowed(input, 'table');
  const inVector = elementsAllowed(input, 'vector');
  const takesMissing = (allowed?: Scitype): boolean => !!allowed && isSubtype(Missing, allowed);
  const columns = [...allowedOf(features, inTable), ...imageColumns(inTable)];
  const vectors = distinct(
    [...allowedOf(features, inVector), ...imageColumns(inVector)],
    (c) => profileColumn(c).element,
  );
  const whole = { label: 'a table', X: tableOfNamed(columns), takesMissing: takesMissing(inTable) };
  return [
    ...(columns.length > 0 ? [whole] : []),
    ...vectors.map(([, X]) => ({
      label: `a vector of ${profileColumn(X).element}`,
      X,
      takesMissing: takesMissing(inVector),
    })),
  ];
}

function targetsFor({ target }: Traits): (readonly [label: string, y: Data])[] {
  const vectors = distinct(allowedOf(targetColumns(), elementsAllowed(target, 'vector')), (y) =>
    y instanceof Categorical ? y.levels.length : profileColumn(y).element,
  );
  const inTable = target === Unknown ? undefined : elementsAllowed(target, 'table');
  const several = allowedOf(
    [['größe', numbers('other target', [5, 1, 3])], ...targetColumns()],
    inTable,
  );
  return several.length > 0
    ? [...vectors, ['several targets', tableOfNamed(several.slice(0, 3))]]
    : vectors;
}

/** The samples of one model. */
export interface Samples {
  /** What most checks use. It has missing values if the model takes them. */
  readonly main: Sample;
  /** The same with no missing values, if it was generated. */
  readonly complete: Sample;
  /** One for each further kind of input or target that the model declares. */
  readonly others: readonly Sample[];
}

/** Seeded data of every kind that the traits allow, or undefined if none can be made. */
export function generateSamples(traits: Traits, needsTarget: boolean): Samples | undefined {
  const [input, ...otherInputs] = inputsFor(traits);
  const [target, ...otherTargets] = needsTarget ? targetsFor(traits) : [];
  if (!input || (needsTarget && !target)) {
    return undefined;
  }
  const sample = (label: string, { X, takesMissing }: Input, y?: Data): Sample => {
    const probe = takesMissing ? mapColumns(X, withGaps) : X;
    return withRows({ label, X: probe, y, probe }, label, allRows(N_TRAINING));
  };
  const main = sample('the generated data', input, target?.[1]);
  const withoutGaps = { ...input, takesMissing: false };
  return {
    main,
    complete: input.takesMissing ? sample('complete data', withoutGaps, target?.[1]) : main,
    others: [
      ...otherInputs.map((other) => sample(other.label, other, target?.[1])),
      ...otherTargets.map(([label, y]) => sample(label, input, y)),
    ],
  };
}
