import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { categorical, coerce, GrayImage, table } from 'mlts';

const PATH = '/usr/lib/python3/dist-packages/sklearn/datasets/data/digits.csv.gz';

/**
 * The 1,797 handwritten digits of E. Alpaydin and C. Kaynak (UCI), from Debian's python3-sklearn:
 * as 8 × 8 images and as a table, with pixels from 0 to 1.
 */
export function loadDigits() {
  const lines = gunzipSync(readFileSync(PATH)).toString().trim().split('\n');
  const rows = lines.map((line) => line.split(',').map(Number));
  const pixels = rows.map((row) => row.slice(0, 64).map((value) => value / 16));
  const y = categorical(rows.map((row) => row[64]));
  return { images: coerce(pixels, GrayImage(8, 8)), X: table(pixels), y };
}
