import { conform } from '../data/typing/conform.js';
import { toData } from '../data/data.js';
import type { Label } from '../data/columns/levels.js';
import { Table, unknownColumn } from '../data/tables/table.js';
import { requireCode } from '../distributions/univariate-finite.js';
import type { Fit } from '../machines/fit.js';
import { Machine } from '../machines/machine.js';
import { requireOperation } from '../machines/operations.js';
import { MltsError } from '../support/errors.js';
import { formatList } from '../support/format.js';
import { invalidOption } from '../support/options.js';

/** The fit of a trained machine that predicts, for the call `owner`. */
export function fitToExplain(owner: string, mach: unknown): Fit {
  if (!(mach instanceof Machine)) {
    throw invalidOption(owner, 'the first argument', 'a trained machine', mach);
  }
  const fit = mach.requireFit(owner);
  requireOperation(fit.model, 'predict');
  return fit;
}

/** The columns of `source` that the fit was trained on. Unseen levels are left for it to judge. */
export function inputTable(owner: string, fit: Fit, source: unknown): Table {
  const X = fit.input ? conform(source, fit.input, true) : toData(source);
  if (!(X instanceof Table)) {
    const message = `${owner} explains by columns, but this machine takes a vector. Train on a table.`;
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  if (X.nRows === 0) {
    throw new MltsError('EMPTY_DATA', `${owner}: X has no rows. Give at least one.`);
  }
  return X;
}

/** One or more different columns of `X`, as a list. */
export function chosenFeatures(
  owner: string,
  X: Table,
  features: string | readonly string[],
): string[] {
  const names = [features].flat();
  const areNames = names.every((name) => typeof name === 'string');
  if (!areNames || names.length === 0 || new Set(names).size < names.length) {
    throw invalidOption(owner, 'features', 'names of columns, each once', features);
  }
  const unknown = names.find((name) => X.positionOf(name) < 0);
  if (unknown !== undefined) {
    throw unknownColumn(unknown, X.names);
  }
  return names;
}

/** The output that belongs to `level`. Of two classes, the second need not be named. */
export function outputFor(owner: string, classes: readonly Label[] | null, level?: Label): number {
  if (!classes) {
    if (level !== undefined) {
      throw invalidOption(owner, 'the class', 'left out for a regressor', level);
    }
    return 0;
  }
  if (level === undefined && classes.length > 2) {
    throw invalidOption(owner, 'the class', `one of ${formatList(classes)}`, level);
  }
  return level === undefined ? classes.length - 1 : requireCode(classes, level);
}
