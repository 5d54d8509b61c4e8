import { Categorical } from '../data/columns/categorical.js';
import { coerce } from '../data/typing/coerce.js';
import { type Column, toColumn } from '../data/columns/column.js';
import { Table } from '../data/tables/table.js';
import { Count } from '../scitypes/hierarchy.js';
import type { Dataset } from './dataset.js';
import { CARS } from './generated/cars.js';
import { IRIS } from './generated/iris.js';
import { PENGUINS } from './generated/penguins.js';

type StoredColumn = (number | null)[] | { levels: string[]; codes: number[] };

function restoreColumn(stored: StoredColumn): Column {
  return Array.isArray(stored)
    ? toColumn(stored)
    : new Categorical(Int32Array.from(stored.codes), { levels: stored.levels, ordered: false });
}

function restore<Target extends Column>(json: string, target: string): Dataset<Target> {
  const stored = JSON.parse(json) as Record<string, StoredColumn>;
  const data = new Table(Object.keys(stored), Object.values(stored).map(restoreColumn));
  return { X: data.drop(target), y: data.column(target) as Target };
}

/** Fisher's 150 irises: four lengths in centimetres, and the species. The rows are sorted by class. */
export function loadIris(): Dataset<Categorical<string>> {
  return restore(IRIS, 'species');
}

/** 344 Palmer penguins: island, sizes in millimetres and grams, and sex, some missing; the species. */
export function loadPenguins(): Dataset<Categorical<string>> {
  return restore(PENGUINS, 'species');
}

/** 398 cars of 1970 to 1982, six with no horsepower figure, and their miles per gallon. */
export function loadCars(): Dataset<Float64Array> {
  const { X, y } = restore<Float64Array>(CARS, 'milesPerGallon');
  return { X: coerce(X, { cylinders: Count, year: Count }), y };
}
