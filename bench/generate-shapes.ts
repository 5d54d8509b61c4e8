// Writes the wide, sparse and low-dimensional data, each file once, for both sides to read.
import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from 'mlts';
import { N_LEVELS, N_TERMS } from './protocol.js';

/** Dense values lie column after column. Sparse ones come with their CSR indices. */
interface Generated {
  width: number;
  response: Float64Array;
  values: Float64Array;
  indices?: Int32Array;
  starts?: Int32Array;
}

const N_TOPICS = 20;

function normals(random: Random, length: number): Float64Array {
  return new Float64Array(length).map(() => random.normal());
}

/** Draws from 0 to `count` − 1, with probabilities that fall as 1 / (rank + offset). */
function zipf(random: Random, count: number, offset: number): () => number {
  const span = Math.log((count + offset) / offset);
  return () => Math.min(count - 1, Math.floor(offset * Math.expm1(span * random.uniform())));
}

/** TF-IDF rows of length 1. A fifth of the words follow the topic's own order of the terms. */
function text(random: Random, rows: number): Generated {
  const drawRank = zipf(random, N_TERMS, 3);
  const response = new Float64Array(rows);
  const starts = new Int32Array(rows + 1);
  const indices: number[] = [];
  const values: number[] = [];
  for (let row = 0; row < rows; row++) {
    const topic = random.integer(N_TOPICS);
    response[row] = (topic % 2 ? 1 : -1) + 0.6 * random.normal();
    const counts = new Map<number, number>();
    for (let words = 50 + random.integer(101); words > 0; words--) {
      const offset = random.uniform() < 0.2 ? 2003 * (topic + 1) : 0;
      const term = (drawRank() + offset) % N_TERMS;
      counts.set(term, (counts.get(term) ?? 0) + 1);
    }
    const terms = [...counts.keys()].sort((a, b) => a - b);
    const weights = terms.map((term) => (counts.get(term) as number) * Math.log(2 + term / 10));
    const length = Math.hypot(...weights);
    indices.push(...terms);
    values.push(...weights.map((weight) => weight / length));
    starts[row + 1] = indices.length;
  }
  const cells = { values: Float64Array.from(values), indices: Int32Array.from(indices) };
  return { width: N_TERMS, response, starts, ...cells };
}

/** The number of a level, which each side encodes itself, and five normal features. */
function levels(random: Random, rows: number): Generated {
  const effects = normals(new Random(0, 'effects'), N_LEVELS);
  const drawLevel = zipf(random, N_LEVELS, 20);
  const values = normals(random, 6 * rows);
  const response = normals(random, rows);
  for (let row = 0; row < rows; row++) {
    values[row] = drawLevel();
    response[row] += effects[values[row]] + values[rows + row] - 0.5 * values[2 * rows + row];
  }
  return { width: 6, response, values };
}

/** Noise plus up to 30 hidden factors of falling strength. The response follows 20 of the columns. */
function factors(random: Random, rows: number, width: number): Generated {
  const count = Math.min(30, Math.floor(width / 5));
  const loadings = normals(new Random(0, 'loadings'), count * width);
  const hidden = normals(random, count * rows);
  const values = normals(random, rows * width);
  const response = normals(random, rows);
  for (let j = 0; j < width; j++) {
    const column = values.subarray(j * rows, (j + 1) * rows);
    for (let k = 0; k < count; k++) {
      const loading = loadings[j * count + k] / Math.sqrt(k + 1);
      for (let row = 0; row < rows; row++) {
        column[row] += loading * hidden[k * rows + row];
      }
    }
    for (let row = 0; j < 20 && row < rows; row++) {
      response[row] += 0.25 * (j % 2 ? 1 : -1) * column[row];
    }
  }
  return { width, response, values };
}

function generate(random: Random, kind: string, rows: number): Generated {
  if (kind === 'text') {
    return text(random, rows);
  }
  return kind === 'levels' ? levels(random, rows) : factors(random, rows, Number(kind));
}

/**
 * `kind` is 'text', 'levels' or a number of dense columns. The file holds the rows, the width, the
 * number of values and a 0 as 32-bit integers, and then the arrays of {@link Generated}.
 */
export function shapeFile(folder: string, kind: string, part: string, rows: number): string {
  const path = join(folder, `${kind}-${part}-${rows}.bin`);
  if (!existsSync(path)) {
    const { width, response, values, indices, starts } = generate(new Random(0, part), kind, rows);
    const header = Int32Array.of(rows, width, values.length, 0);
    for (const array of [header, response, values, indices, starts]) {
      appendFileSync(path, new Uint8Array(array?.buffer ?? new ArrayBuffer(0)));
    }
  }
  return path;
}
