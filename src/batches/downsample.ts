import type { Rule } from '../core/param.js';
import { Categorical } from '../data/columns/categorical.js';
import { type Data, nRowsOf, scitypeOfData } from '../data/data.js';
import { codeOf, type Label, MISSING_CODE } from '../data/columns/levels.js';
import { allRows, gatherIntegers } from '../data/rows/rows.js';
import type { Table } from '../data/tables/table.js';
import { rowsByClass } from '../data/rows/class-rows.js';
import { joinRows } from '../resampling/strategy.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { DEFAULT_SEED, isSeed, Random, type Seed } from '../support/random.js';
import { isPlainObject } from '../support/values.js';
import { checkChunks, checkTargetName, type Chunks, tablesOf } from './map-chunks.js';

/** The share of rows to keep: of every class, or by class. A class that is left out is kept whole. */
export type Downsample = number | Readonly<Record<string, number>>;

function isShare(value: unknown): boolean {
  return typeof value === 'number' && value > 0 && value <= 1;
}

/** For an option that down-samples. */
export const aDownsample: Rule<Downsample> = {
  type: 'a share above 0 and up to 1, or shares by class, such as { no: 0.01 }',
  accepts: (value): value is Downsample =>
    isPlainObject(value) ? Object.values(value).every(isShare) : isShare(value),
};

function sharesByLevel(downsample: Downsample, levels: readonly Label[]): number[] {
  if (typeof downsample === 'number') {
    return levels.map(() => downsample);
  }
  const shares = levels.map(() => 1);
  for (const [label, share] of Object.entries(downsample)) {
    const code = codeOf(levels, label);
    if (code === undefined) {
      const message = `downsample names the class ${formatValue(label)}, but the target has ${formatList(levels)}.`;
      throw new MltsError('INVALID_OPTION', message);
    }
    shares[code] = share;
  }
  return shares;
}

/** `count` of `rows` at random, or all if there are no more. */
export function drawRows(rows: Int32Array, count: number, random: Random): Int32Array {
  return count >= rows.length ? rows : gatherIntegers(rows, random.sample(rows.length, count));
}

/** The rows that stay of chunk `index`, ascending. A class that has rows keeps at least one. */
export function keptRows(y: Data, downsample: Downsample, rng: Seed, index: number): Int32Array {
  const random = new Random(rng, 'chunk', index);
  const draw = (rows: Int32Array, share: number): Int32Array =>
    drawRows(rows, Math.max(1, Math.round(share * rows.length)), random);
  if (y instanceof Categorical) {
    const shares = sharesByLevel(downsample, y.levels);
    const parts = rowsByClass(y).map(({ code, rows }) => draw(rows, shares[code]));
    const unlabelled = allRows(y.length).filter((row) => y.codes[row] === MISSING_CODE);
    return joinRows([...parts, unlabelled]).sort();
  }
  if (typeof downsample !== 'number') {
    const message =
      `downsample by class needs a target of classes, but it is ${scitypeOfData(y)}. Give one ` +
      `share, or declare the classes, as in scanCsv(path, { types: { name: OrderedFactor } }).`;
    throw new MltsError('SCITYPE_MISMATCH', message);
  }
  return draw(allRows(nRowsOf(y)), downsample).sort();
}

/** Options of {@link downsampleChunks}. */
export interface DownsampleOptions {
  /** The column of classes. */
  readonly target: string;
  readonly downsample: Downsample;
  readonly rng?: Seed;
}

/**
 * The chunks, each with a random share of the rows of each class: the rows that `bagChunks` trains on.
 * A model that learns from them overstates the probability of the classes that lost the least.
 */
export function downsampleChunks(chunks: Chunks, options: DownsampleOptions): AsyncIterable<Table> {
  const owner = 'downsampleChunks';
  checkChunks(owner, chunks);
  checkOptionNames(owner, options, ['target', 'downsample', 'rng']);
  const { target, downsample, rng = DEFAULT_SEED } = options;
  checkTargetName(owner, target);
  if (!aDownsample.accepts(downsample)) {
    throw invalidOption(owner, 'downsample', aDownsample.type, downsample);
  }
  if (!isSeed(rng)) {
    throw invalidOption(owner, 'rng', 'a number or a string', rng);
  }
  return {
    async *[Symbol.asyncIterator]() {
      let index = 0;
      for await (const chunk of tablesOf(chunks)) {
        yield chunk.take(keptRows(chunk.column(target), downsample, rng, index));
        index++;
      }
    },
  };
}
