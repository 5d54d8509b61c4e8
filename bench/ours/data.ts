// Reads what a request names, as peers/data.py does.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { coerce, load, Multiclass, OrderedFactor, readCsv, Textual, unpack } from 'mlts';
import { N_FEATURES, type Request } from '../protocol.js';

const TARGETS: Record<string, string> = {
  'adult.csv': 'income',
  'diamonds.csv': 'price',
  'telco.csv': 'Churn',
};

export function isRegression({ model }: Request): boolean {
  return model?.endsWith('Regressor') ?? false;
}

/** Plain columns and a plain target, as a user would hold them. */
export function readNormal(path: string, regression = false) {
  const file = openSync(path, 'r');
  const rows = fstatSync(file).size / 8 / (N_FEATURES + 1);
  const next = () => {
    const column = new Float64Array(rows);
    readSync(file, column);
    // Under some hypervisors the first use of what the system has written is dear. That is no work of ours.
    column.includes(NaN);
    return column;
  };
  const X = Object.fromEntries(Array.from({ length: N_FEATURES }, (_, j) => [`x${j}`, next()]));
  const response = next();
  closeSync(file);
  return { X, y: regression ? response : Array.from(response, (value) => value > 0) };
}

/** The rows of a real file whose numbers pass `keep`. */
export async function readReal(request: Request, keep = (_row: number) => true) {
  const target = TARGETS[request.file as string];
  const raw = await readCsv(request.path as string);
  const typed = isRegression(request) ? raw : coerce(raw, { [target]: OrderedFactor });
  const names = typed.names.filter((name) => name !== 'customerID');
  const data = coerce(typed.select(names), [Textual, Multiclass]);
  const rows = [...Array(Math.floor(data.nRows * request.scale)).keys()].filter(keep);
  const [y, X] = unpack(data.selectRows(rows), target);
  return { X, y };
}

export async function trainingData(request: Request) {
  return request.file
    ? readReal(request, (row) => row % 5 !== 0)
    : readNormal(request.path as string, isRegression(request));
}

export async function testData(request: Request) {
  return request.file
    ? readReal(request, (row) => row % 5 === 0)
    : readNormal(request.testPath as string, isRegression(request));
}

export async function modelOf({ model, pkg, options }: Request) {
  const Model = await load(model as string, { pkg });
  return new Model(options);
}
