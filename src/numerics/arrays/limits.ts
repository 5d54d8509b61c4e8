import { MltsError } from '../../support/errors.js';

/** The most numbers that one step may write out: 4 GiB of them. */
export const MAX_DENSE_CELLS = 2 ** 29;

/** Refuses too many rows for a model whose memory is quadratic in them. Call it before allocating. */
export function checkQuadraticRows(
  owner: string,
  rows: number,
  limit: number,
  alternative: string,
): void {
  if (rows > limit) {
    const [most, found] = [limit, rows].map((count) => count.toLocaleString('en'));
    const message =
      `${owner} needs memory for each pair of rows, so it takes at most ${most} rows, but the ` +
      `data has ${found}. Train on a sample, or use ${alternative}.`;
    throw new MltsError('LIMIT_EXCEEDED', message);
  }
}
