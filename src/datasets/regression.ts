import { Categorical } from '../data/columns/categorical.js';
import type { Column } from '../data/columns/column.js';
import { defaultNames } from '../data/sources/sources.js';
import { Table } from '../data/tables/table.js';
import { Random } from '../support/random.js';
import type { Dataset } from './dataset.js';
import { type GeneratorOptions, readSettings, setting } from './settings.js';

/** Options of {@link makeRegression}. */
export interface RegressionOptions extends GeneratorOptions {
  /** The number of columns, 2 by default. */
  readonly p?: number;
  /** The number of targets, 1 by default. Several make a table of `target1`, `target2`, … */
  readonly nTargets?: number;
  /** Whether the response has an intercept. True by default. */
  readonly intercept?: boolean;
  /** The share of the columns whose coefficient is 0. None by default. */
  readonly sparse?: number;
  /** The standard deviation of the noise on the response, 0.1 by default. */
  readonly noise?: number;
  /** The share of the rows that get further noise, of standard deviation 20. Not with `binary`. */
  readonly outliers?: number;
  /** Whether the target is true or false, drawn with the response as its log-odds. */
  readonly binary?: boolean;
}

const OUTLIER_SPREAD = 20;

function normals(length: number, random: Random): Float64Array {
  return new Float64Array(length).map(() => random.normal());
}

function drawTarget(X: Float64Array[], settings: Required<RegressionOptions>, k: number): Column {
  const { n, p, intercept, sparse, noise, outliers, binary, rng } = settings;
  // A stream for each ingredient, so that changing one option leaves the others' draws alone.
  const stream = (part: string): Random => new Random(rng, 'regression', part, k);
  const slopes = normals(p, stream('slopes'));
  for (const j of stream('sparse').sample(p, Math.round(sparse * p))) {
    slopes[j] = 0;
  }
  const offset = intercept ? stream('intercept').normal() : 0;
  const y = normals(n, stream('noise')).map((error, row) =>
    slopes.reduce((total, slope, j) => total + slope * X[j][row], offset + noise * error),
  );
  const random = stream('outcome');
  if (binary) {
    const codes = Int32Array.from(y, (odds) =>
      Number(random.uniform() < 1 / (1 + Math.exp(-odds))),
    );
    return new Categorical(codes, { levels: [false, true], ordered: true });
  }
  for (const row of random.sample(n, Math.round(outliers * n))) {
    y[row] += OUTLIER_SPREAD * random.normal();
  }
  return y;
}

/** Standard normal features, 100 rows by default, and a noisy linear response to them. */
export function makeRegression(
  options?: RegressionOptions & { readonly nTargets?: 1; readonly binary?: false },
): Dataset<Float64Array>;
export function makeRegression(
  options: RegressionOptions & { readonly nTargets?: 1; readonly binary: true },
): Dataset<Categorical<boolean>>;
export function makeRegression<N extends number>(
  options: RegressionOptions & { readonly nTargets: N },
): Dataset<1 extends N ? Column | Table : Table>;
export function makeRegression(options: RegressionOptions): Dataset<Column | Table>;
export function makeRegression(options: RegressionOptions = {}): Dataset<Column | Table> {
  const settings = readSettings('makeRegression', options, {
    n: setting.size(100),
    p: setting.size(2),
    nTargets: setting.size(1),
    intercept: setting.flag(true),
    sparse: setting.share(),
    noise: setting.spread(0.1),
    outliers: setting.share(),
    binary: setting.flag(false),
    rng: setting.seed(),
  });
  const random = new Random(settings.rng, 'regression');
  const columns = Array.from({ length: settings.p }, () => normals(settings.n, random));
  const targets = Array.from({ length: settings.nTargets }, (_, k) =>
    drawTarget(columns, settings, k),
  );
  const names = targets.map((_, k) => `target${k + 1}`);
  const y = targets.length === 1 ? targets[0] : new Table(names, targets);
  return { X: new Table(defaultNames(settings.p), columns), y };
}
