import {
  ColorImage,
  coerce,
  GrayImage,
  Missing,
  schema,
  scitype,
  table,
  union,
  vectorOf,
} from 'mlts';
import { expect, it } from 'vitest';
import { conform, layoutOf } from '../../src/data/typing/conform.js';
import { findCodec } from '../../src/registry/find-codec.js';
import { pack, unpackValue } from '../../src/support/packing.js';
import { expectError } from '../helpers/expect.js';

const a = [
  [1, 2, 3],
  [4, 5, 6],
];
const b = [
  [0, 0, 0],
  [0.5, 0, 1],
];

it('reads rows of pixels, and flat lists of a given size', () => {
  const images = coerce([a, b], GrayImage);
  expect(scitype(images)).toBe(vectorOf(GrayImage(3, 2)));
  expect([...images.selectRows([1, 0])]).toEqual([b, a]);
  expect(String(images)).toBe('GrayImage(3, 2) [2 images]');
  expect([...coerce([Uint8Array.from(a.flat()), b.flat()], GrayImage(3, 2))]).toEqual([a, b]);
  expect(coerce(images, GrayImage)).toBe(images);
});

it('reads colour images, columns of a table and missing images', () => {
  expect([...coerce([a.flat()], ColorImage(2, 1))]).toEqual([[a]]);
  const data = coerce(table({ photo: [[a], null, [b]] }), { photo: ColorImage });
  expect(schema(data).scitypes).toEqual([union(ColorImage(2, 1), Missing)]);
  expect([...data.column('photo')]).toEqual([[a], null, [b]]);
});

it('names the image that does not fit', () => {
  const refused = (images, target, pattern) =>
    expectError(() => coerce(images, target), 'SCITYPE_MISMATCH', pattern);
  refused(
    [
      a,
      [
        [1, 2],
        [3, 4],
      ],
    ],
    GrayImage,
    /row 1 holds a list of 2 where a list of 3/,
  );
  refused([a], GrayImage(2, 3), /3 rows of 2 pixels/);
  refused([a], ColorImage, /each of 3 numbers/);
  refused([[[1, NaN]]], GrayImage, /NaN where a finite number/);
  refused([a.flat()], GrayImage, /give the width and height/);
  refused([a], GrayImage(0, 2), /at least one pixel/);
});

it('gives new data the size of the training images', () => {
  const layout = layoutOf(coerce([a], GrayImage));
  expect([...conform([b.flat(), a], layout)]).toEqual([b, a]);
  const other = coerce([[[1]]], GrayImage);
  expectError(
    () => conform(other, layout),
    'SCITYPE_MISMATCH',
    /held GrayImage\(3, 2\) in training/,
  );
});

it('crosses to a thread', async () => {
  const copy = await unpackValue(structuredClone(pack(coerce([a, b], GrayImage))), findCodec);
  expect([...copy]).toEqual([a, b]);
});
