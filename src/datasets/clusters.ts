import { Categorical } from '../data/columns/categorical.js';
import { fromRowMajor } from '../data/tables/matrix.js';
import { defaultNames } from '../data/sources/sources.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { Random } from '../support/random.js';
import type { Dataset } from './dataset.js';
import { type GeneratorOptions, isSize, isSpread, readSettings, setting } from './settings.js';

interface ClusterOptions extends GeneratorOptions {
  /** Whether to shuffle the rows, which otherwise come class by class. True by default. */
  readonly shuffle?: boolean;
}

type Point = readonly number[];

/** Options of {@link makeBlobs}. */
export interface BlobsOptions extends ClusterOptions {
  /** The number of columns: by default that of the given `centers`, or 2. */
  readonly p?: number;
  /** The number of blobs, 3 by default, or the centre of each. */
  readonly centers?: number | readonly Point[];
  /** The standard deviation of all blobs, 1 by default, or of each. */
  readonly clusterStd?: number | readonly number[];
  /** The interval from which the coordinates of centres are drawn, [−10, 10] by default. */
  readonly centerBox?: readonly [lower: number, upper: number];
}

/** Options of {@link makeCircles}. */
export interface CirclesOptions extends ClusterOptions {
  /** The standard deviation of the noise on each coordinate, 0 by default. */
  readonly noise?: number;
  /** The radius of the inner circle, 0.8 by default. That of the outer one is 1. */
  readonly factor?: number;
}

/** Options of {@link makeMoons}. */
export interface MoonsOptions extends ClusterOptions {
  /** The standard deviation of the noise on each coordinate, 0.1 by default. */
  readonly noise?: number;
  /** How far right the second moon's centre lies, 1 by default. */
  readonly xshift?: number;
  /** How far up the second moon's centre lies, 0.3 by default. */
  readonly yshift?: number;
}

/** One class: normal noise of `spread` round the points that `locate` draws. */
interface Cluster {
  readonly spread: number;
  locate(): Point;
}

/** The clusters share the rows equally, and the last takes the remainder. */
function sample(
  clusters: readonly Cluster[],
  { n, p, shuffle }: { n: number; p: number; shuffle: boolean },
  random: Random,
): Dataset<Categorical<number>> {
  const size = Math.floor(n / clusters.length);
  const last = clusters.length - 1;
  const codes = new Int32Array(n).map((_, row) =>
    row < size * last ? Math.floor(row / size) : last,
  );
  const flat = new Float64Array(n * p);
  codes.forEach((code, row) => {
    const { spread, locate } = clusters[code];
    flat.set(
      locate().map((x) => x + spread * random.normal()),
      row * p,
    );
  });
  const X = fromRowMajor(flat, defaultNames(p));
  const y = new Categorical(codes, { levels: clusters.map((_, code) => code), ordered: false });
  if (!shuffle) {
    return { X, y };
  }
  const order = random.permutation(n);
  return { X: X.take(order), y: y.take(order) };
}

function isPoint(value: unknown): value is Point {
  return Array.isArray(value) && value.length > 0 && value.every(Number.isFinite);
}

function blobSettings(options: BlobsOptions): Required<BlobsOptions> {
  const given = options?.centers;
  return readSettings('makeBlobs', options, {
    n: setting.size(100),
    p: setting.size(Array.isArray(given) && isPoint(given[0]) ? given[0].length : 2),
    centers: [
      3,
      'a whole number ≥ 1, or a list of points',
      (x) => isSize(x) || (Array.isArray(x) && x.length > 0 && x.every(isPoint)),
    ],
    clusterStd: [1, 'a number ≥ 0, or a list of such', (x) => [x].flat().every(isSpread)],
    centerBox: [[-10, 10], '[lower, upper]', (x) => isPoint(x) && x.length === 2 && x[0] < x[1]],
    shuffle: setting.flag(true),
    rng: setting.seed(),
  });
}

/** Normal blobs, 100 rows by default. The classes are 0, 1, … in the order of the centres. */
export function makeBlobs(options: BlobsOptions = {}): Dataset<Categorical<number>> {
  const settings = blobSettings(options);
  const {
    n,
    p,
    centers,
    clusterStd,
    centerBox: [lower, upper],
  } = settings;
  const random = new Random(settings.rng, 'blobs');
  const draw = (): Point =>
    Array.from({ length: p }, () => lower + (upper - lower) * random.uniform());
  const points = typeof centers === 'number' ? Array.from({ length: centers }, draw) : centers;
  if (points.some((point) => point.length !== p)) {
    throw invalidOption('makeBlobs', 'centers', `points of ${plural(p, 'coordinate')}`, centers);
  }
  if (n < points.length) {
    throw invalidOption('makeBlobs', 'n', `at least ${points.length}, one row for each blob`, n);
  }
  const spreads = typeof clusterStd === 'number' ? points.map(() => clusterStd) : clusterStd;
  if (spreads.length !== points.length) {
    const wanted = `one number, or one for each of ${plural(points.length, 'blob')}`;
    throw invalidOption('makeBlobs', 'clusterStd', wanted, clusterStd);
  }
  const clusters = points.map((point, k) => ({ spread: spreads[k], locate: () => point }));
  return sample(clusters, settings, random);
}

/** Points on an arc that starts to the right of `centre` and turns anticlockwise by `turn`. */
function arc(random: Random, spread: number, centre: Point, radius: number, turn: number): Cluster {
  const locate = (): Point => {
    const angle = turn * random.uniform();
    return [centre[0] + radius * Math.cos(angle), centre[1] + radius * Math.sin(angle)];
  };
  return { spread, locate };
}

/** Two circles round the origin, 100 rows by default. Class 0 is the inner one and 1 the outer. */
export function makeCircles(options: CirclesOptions = {}): Dataset<Categorical<number>> {
  const { n, noise, factor, shuffle, rng } = readSettings('makeCircles', options, {
    n: setting.size(100),
    noise: setting.spread(0),
    factor: [0.8, 'a number above 0 and below 1', (x) => isSpread(x) && x > 0 && x < 1],
    shuffle: setting.flag(true),
    rng: setting.seed(),
  });
  const random = new Random(rng, 'circles');
  const circles = [factor, 1].map((radius) => arc(random, noise, [0, 0], radius, 2 * Math.PI));
  return sample(circles, { n, p: 2, shuffle }, random);
}

/** Two interleaved half circles, 150 rows by default. Class 0 is the left one and 1 the right. */
export function makeMoons(options: MoonsOptions = {}): Dataset<Categorical<number>> {
  const { n, noise, xshift, yshift, shuffle, rng } = readSettings('makeMoons', options, {
    n: setting.size(150),
    noise: setting.spread(0.1),
    xshift: setting.number(1),
    yshift: setting.number(0.3),
    shuffle: setting.flag(true),
    rng: setting.seed(),
  });
  const random = new Random(rng, 'moons');
  const upper = arc(random, noise, [0, 0], 1, Math.PI);
  const lower = arc(random, noise, [xshift, yshift], 1, -Math.PI);
  return sample([upper, lower], { n, p: 2, shuffle }, random);
}
