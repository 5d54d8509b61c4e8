// Reads what a request names, as peers/data.py does.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import {
  categorical,
  coerce,
  load,
  machine,
  Multiclass,
  OneHotEncoder,
  OrderedFactor,
  readCsv,
  sparseTable,
  Textual,
  unpack,
} from 'mlts';
import { N_FEATURES, N_LEVELS, type Request } from '../protocol.js';

const TARGETS: Record<string, string> = {
  'adult.csv': 'income',
  'diamonds.csv': 'price',
  'telco.csv': 'Churn',
};

export function isRegression({ model }: Request): boolean {
  return /(Regressor|SVR)$/.test(model ?? '');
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

async function oneHot({ x0, ...numbers }: Record<string, Float64Array>) {
  const X = { level: categorical(x0, { levels: [...Array(N_LEVELS).keys()] }), ...numbers };
  return (await machine(new OneHotEncoder(), X).fit()).transform(X);
}

/** A file of generate-shapes.ts. */
async function readShape(request: Request, path: string) {
  const file = openSync(path, 'r');
  const next = <T extends Float64Array | Int32Array>(array: T): T => {
    readSync(file, array);
    array.includes(NaN);
    return array;
  };
  const [rows, nColumns, count] = next(new Int32Array(4));
  const response = next(new Float64Array(rows));
  const readSparse = () => {
    const values = next(new Float64Array(count));
    const columns = next(new Int32Array(count));
    return sparseTable({ values, columns, rowStarts: next(new Int32Array(rows + 1)), nColumns });
  };
  const readDense = () =>
    Object.fromEntries(
      Array.from({ length: nColumns }, (_, j) => [`x${j}`, next(new Float64Array(rows))]),
    );
  const { shape } = request;
  const X =
    shape === 'text' ? readSparse() : shape === 'levels' ? await oneHot(readDense()) : readDense();
  closeSync(file);
  const classes =
    shape === 'digits' ? categorical(response) : Array.from(response, (value) => value > 0);
  return { X, y: isRegression(request) ? response : classes };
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
  if (request.shape) {
    return readShape(request, request.path as string);
  }
  return request.file
    ? readReal(request, (row) => row % 5 !== 0)
    : readNormal(request.path as string, isRegression(request));
}

export async function testData(request: Request) {
  if (request.shape) {
    return readShape(request, request.testPath as string);
  }
  return request.file
    ? readReal(request, (row) => row % 5 === 0)
    : readNormal(request.testPath as string, isRegression(request));
}

export async function modelOf({ model, pkg, options }: Request) {
  const Model = await load(model as string, { pkg });
  return new Model(options);
}
