import { machine } from 'mlts';
import { run } from '../../../src/execution/run.js';
import { trainingOutput } from '../../../src/machines/cross-fitting.js';
import { train } from '../../../src/machines/train.js';
import { readTrainingData } from '../../../src/machines/read-data.js';

export const fit = (model, X, y?) => machine(model, X, y).fit();

export const fitWeighted = (model, weights, X, y?) => machine(model, X, y, { weights }).fit();

/** What the steps after `model` in a pipeline train on. */
export const laterStepsSee = async (model, X, y, weights?) =>
  trainingOutput(
    await run('test', {}, (context) =>
      train(model, readTrainingData('test', X, y, { weights }), context),
    ),
  );

export const fitTransform = async (model, X, y?) => (await fit(model, X, y)).transform(X);

/** A table as an object of plain arrays. */
export const columnsOf = (t) =>
  Object.fromEntries(t.names.map((name) => [name, [...t.column(name)]]));

/** Columns of numbers as a table source, named x0, x1, … */
export const named = (columns) => Object.fromEntries(columns.map((values, j) => [`x${j}`, values]));
