import { machine } from 'mlts';

export const fit = (model, X, y?) => machine(model, X, y).fit();

export const fitTransform = async (model, X, y?) => (await fit(model, X, y)).transform(X);

/** A table as an object of plain arrays. */
export const columnsOf = (t) =>
  Object.fromEntries(t.names.map((name) => [name, [...t.column(name)]]));

/** Columns of numbers as a table source, named x0, x1, … */
export const named = (columns) => Object.fromEntries(columns.map((values, j) => [`x${j}`, values]));
