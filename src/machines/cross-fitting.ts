// The one rule for what later steps train on. A row that a transformer trained on gets the value
// that the transformer made for it in training, which for a target encoder is cross-fitted. Any
// other row is transformed as new data is.
import { takeRows } from '../data/columns/column.js';
import { type Data, nRowsOf, toData, viewRows } from '../data/data.js';
import { appendRows } from '../data/rows/append.js';
import { allRows, gatherIntegers } from '../data/rows/rows.js';
import { Table } from '../data/tables/table.js';
import { originOf, type TrainingData } from '../data/training-data.js';
import { conform } from '../data/typing/conform.js';
import type { Training } from './fit.js';
import { transformWith } from './operations.js';
import { sameContent } from './same-data.js';

/** For each row of `data`, its place among the rows of `other`, or −1. Copies are paired in order. */
export function matchRows(data: TrainingData, other: TrainingData): Int32Array {
  const [wanted, found] = [originOf(data), originOf(other)];
  const first = new Int32Array(Math.max(wanted.nRows, found.nRows)).fill(-1);
  const nextCopy = new Int32Array(found.rows.length);
  for (let place = found.rows.length - 1; place >= 0; place--) {
    nextCopy[place] = first[found.rows[place]];
    first[found.rows[place]] = place;
  }
  return wanted.rows.map((row) => {
    const place = first[row];
    first[row] = place < 0 ? place : nextCopy[place];
    return place;
  });
}

/** What a training makes of `data`, which shares some or all rows with its own. */
export function outputOn(training: Training, data: TrainingData): Data {
  const transform = (X: Data): Data => toData(transformWith(training.fit, X, { passUnseen: true }));
  if (!training.crossFitted) {
    return transform(data.X);
  }
  const known = training.crossFitted();
  const nKnown = nRowsOf(known);
  const places = matchRows(data, training.data);
  if (places.length === nKnown && places.every((place, row) => place === row)) {
    return known;
  }
  const others = allRows(places.length).filter((row) => places[row] < 0);
  for (let i = 0; i < others.length; i++) {
    places[others[i]] = nKnown + i;
  }
  const all = others.length > 0 ? appendRows(known, transform(viewRows(data.X, others))) : known;
  return all instanceof Table ? all.take(places) : takeRows(all, places);
}

/** The rows that a transformer was given, as the next step should see them. They are computed once. */
export function trainingOutput(training: Training): Data {
  training.output ??= outputOn(training, training.given);
  return training.output;
}

/** As {@link outputOn} for data of unknown descent. Undefined unless its rows prove to be the same. */
export function outputIfTrainedOn(training: Training, given: TrainingData): Data | undefined {
  const data = { ...given, X: conform(given.X, training.fit.input!, true) };
  const places = matchRows(data, training.data);
  const shared = allRows(places.length).filter((row) => places[row] >= 0);
  const trained = viewRows(training.data.X, gatherIntegers(places, shared));
  const isSame = shared.length > 0 && sameContent(viewRows(data.X, shared), trained);
  return isSame ? outputOn(training, data) : undefined;
}
