import { portableClass } from '../../support/codec.js';
import { plural } from '../../support/format.js';
import type { Rows } from '../rows/rows.js';
import { Vector } from './vector.js';

/** The size of every image of a vector. A gray image has 1 channel, and a colour image 3. */
export interface ImageShape {
  readonly width: number;
  readonly height: number;
  readonly channels: number;
}

/** One image as rows of pixels, each a number or `[red, green, blue]`. */
export type Pixels = (number | number[])[][];

/** How many numbers one image holds. */
export function imageSize({ width, height, channels }: ImageShape): number {
  return width * height * channels;
}

/** A `GrayImage` or `ColorImage` column: images of one size, with null for missing. */
export class ImageVector extends Vector<Pixels | null> implements ImageShape {
  readonly kind = 'image';
  readonly length: number;
  readonly width: number;
  readonly height: number;
  readonly channels: number;
  /** By image, then row, column and channel. A missing image is all NaN. */
  readonly values: Float32Array;

  constructor(values: Float32Array, shape: ImageShape) {
    super();
    this.values = values;
    this.width = shape.width;
    this.height = shape.height;
    this.channels = shape.channels;
    this.length = values.length / imageSize(shape);
  }

  protected elementAt(i: number): Pixels | null {
    const { width, height, channels, values } = this;
    const start = i * imageSize(this);
    const pixel = (at: number): number | number[] =>
      channels === 1 ? values[at] : [...values.subarray(at, at + channels)];
    const row = (y: number): Pixels[number] =>
      Array.from({ length: width }, (_, x) => pixel(start + (y * width + x) * channels));
    return Number.isNaN(values[start]) ? null : Array.from({ length: height }, (_, y) => row(y));
  }

  protected title(): string {
    return `${this.channels === 1 ? 'GrayImage' : 'ColorImage'}(${this.width}, ${this.height})`;
  }

  take(rows: Rows): ImageVector {
    const size = imageSize(this);
    const values = new Float32Array(rows.length * size);
    for (let i = 0; i < rows.length; i++) {
      values.set(this.values.subarray(rows[i] * size, (rows[i] + 1) * size), i * size);
    }
    return new ImageVector(values, this);
  }

  override toString(): string {
    return `${this.title()} [${plural(this.length, 'image')}]`;
  }

  static {
    portableClass(this, 'ImageVector', {
      pack: ({ values, width, height, channels }) => ({ values, width, height, channels }),
      unpack: (state) => new ImageVector(state.values, state),
    });
  }
}
