import { MltsError } from '../../support/errors.js';
import { formatValue, plural } from '../../support/format.js';
import { isMissing, isTypedArray } from '../../support/values.js';
import type { Column } from '../columns/column.js';
import { type ImageShape, imageSize, ImageVector } from '../columns/image-vector.js';

type Refuse = (problem: string) => MltsError;

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || isTypedArray(value);
}

function shapeOfFirst(images: readonly unknown[], channels: number, refuse: Refuse): ImageShape {
  const first = images.find((image) => !isMissing(image));
  if (!isList(first) || !isList(first[0]) || first[0].length === 0) {
    const example = channels === 1 ? 'GrayImage(28, 28)' : 'ColorImage(32, 32)';
    throw refuse(
      `its first image is ${formatValue(first)}, not rows of pixels. ` +
        `For flat lists of pixels give the width and height, as in ${example}`,
    );
  }
  return { width: first[0].length, height: first.length, channels };
}

/** Writes the numbers of lists nested as `sizes` say. Gives what is wrong with them, if anything. */
function copyNested(
  part: unknown,
  sizes: readonly number[],
  into: Float32Array,
): string | undefined {
  const [size, ...inner] = sizes;
  if (!isList(part) || part.length !== size) {
    const found = isList(part) ? `a list of ${part.length}` : formatValue(part);
    return `${found} where a list of ${size} belongs`;
  }
  const stride = into.length / size;
  for (let i = 0; i < size; i++) {
    const item = part[i];
    if (inner.length > 0) {
      const problem = copyNested(item, inner, into.subarray(i * stride, (i + 1) * stride));
      if (problem) {
        return problem;
      }
    } else if (typeof item === 'number' && Number.isFinite(Math.fround(item))) {
      into[i] = item;
    } else {
      return `${formatValue(item)} where a finite number belongs`;
    }
  }
  return undefined;
}

function nestingOf(image: unknown, shape: ImageShape): number[] {
  if (!isList(image) || !isList(image[0])) {
    return [imageSize(shape)];
  }
  const { height, width, channels } = shape;
  return channels > 1 || isList(image[0][0]) ? [height, width, channels] : [height, width];
}

/**
 * A column of nested or flat lists of pixels as images. With no width and height in `wanted`, the
 * first image gives them. `start` opens the message of an error.
 */
export function readImages(
  column: Column,
  wanted: Partial<ImageShape> & Pick<ImageShape, 'channels'>,
  start: string,
): ImageVector {
  const refuse: Refuse = (problem) => new MltsError('SCITYPE_MISMATCH', `${start}: ${problem}.`);
  const { width, height, channels } = wanted;
  const isSame = (images: ImageShape): boolean =>
    images.width === width && images.height === height && images.channels === channels;
  if (column instanceof ImageVector && isSame(column)) {
    return column;
  }
  if (width === 0 || height === 0) {
    throw refuse('an image needs at least one pixel');
  }
  const images = Array.from<unknown>(column);
  const shape =
    width && height ? { width, height, channels } : shapeOfFirst(images, channels, refuse);
  const size = imageSize(shape);
  const values = new Float32Array(images.length * size).fill(NaN);
  images.forEach((image, row) => {
    const into = values.subarray(row * size, (row + 1) * size);
    const problem = !isMissing(image) && copyNested(image, nestingOf(image, shape), into);
    if (problem) {
      throw refuse(
        `row ${row} holds ${problem}. Give every image ${plural(shape.height, 'row')} of ` +
          `${plural(shape.width, 'pixel')}, each of ${plural(channels, 'number')}`,
      );
    }
  });
  return new ImageVector(values, shape);
}
