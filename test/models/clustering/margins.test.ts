import { KMeans } from 'mlts';
import { expect, it } from 'vitest';
import { Random } from '../../../src/support/random.js';
import { expectClose } from '../../helpers/expect.js';
import { distance, fit, rowsOf } from './helpers.js';

/** Lloyd's iteration with no bounds, until no label changes. */
function plainLloyd(rows, start) {
  let centres = start;
  for (let labels = []; ;) {
    const next = rows.map((row) => {
      const distances = centres.map((centre) => distance(row, centre));
      return distances.indexOf(Math.min(...distances));
    });
    if (next.every((label, i) => label === labels[i])) {
      return { labels, centres };
    }
    labels = next;
    centres = centres.map((centre, c) => {
      const own = rows.filter((_, i) => next[i] === c);
      return centre.map((_, j) => own.reduce((total, row) => total + row[j], 0) / own.length);
    });
  }
}

it.each([
  ['plain', 1, 0],
  ['tiny', 1e-60, 0],
  ['huge', 1e60, 0],
  ['in two groups whose insides the grid blurs', 1, 1e4],
  ['in two groups a few steps of the grid wide', 1, 1e5],
  ['near underflow', 1e-150, 0],
])('skips no change of label on data that is %s', async (_, unit, gap) => {
  const random = new Random(1);
  const rows = Array.from({ length: 403 }, (_, i) =>
    Array.from({ length: 3 }, () => unit * (random.normal() + gap * (i % 2))),
  );
  const init = rows.slice(0, 9);
  const wanted = plainLloyd(rows, init);
  const mach = await fit(new KMeans({ k: 9, init, tolerance: 0 }), rows);
  const inUnits = (centres) => centres.flat().map((value) => value / unit);
  expect([...mach.report().labels]).toEqual(wanted.labels);
  expectClose(inUnits(rowsOf(mach.fittedParams().centers)), inUnits(wanted.centres));
});
