// The gradient kernels that the WASM back end lacks, and the tensor methods that tfjs-core lacks.
import type { ConvInfo, Tensor, TensorFlow } from './types.js';

type Shape4 = [number, number, number, number];
type Inputs = Readonly<Record<string, Tensor>>;

interface Attributes {
  readonly strides: number | [number, number];
  readonly dilations?: number | [number, number];
  readonly pad: 'valid' | 'same' | number;
  readonly dimRoundingMode?: 'floor' | 'round' | 'ceil';
  readonly dataFormat?: string;
  readonly filterShape: Shape4;
  readonly filterSize: number | [number, number];
  readonly inputShape: Shape4;
  readonly numSegments: number;
}

type Kernel = (tf: TensorFlow, inputs: Inputs, attributes: Attributes) => Tensor;

function valuesOf(tf: TensorFlow, { dataId }: Tensor): Float32Array {
  return tf.backend().readSync(dataId) as Float32Array;
}

function convInfo(
  tf: TensorFlow,
  input: readonly number[],
  filter: readonly number[],
  { strides, dilations = 1, pad, dimRoundingMode }: Attributes,
  isDepthwise: boolean,
): ConvInfo {
  const shapes = [input, filter] as [Shape4, Shape4];
  const { computeConv2DInfo } = tf.backend_util;
  return computeConv2DInfo(...shapes, strides, dilations, pad, dimRoundingMode, isDepthwise);
}

/** Calls `visit` with the numbers of each input pixel, output pixel and filter tap that meet. */
function forEachTap(
  info: ConvInfo,
  visit: (input: number, output: number, tap: number) => void,
): void {
  const { inHeight, inWidth, outHeight, outWidth, filterWidth, padInfo } = info;
  for (let tap = 0; tap < info.filterHeight * filterWidth; tap++) {
    const down = Math.floor(tap / filterWidth) * info.dilationHeight - padInfo.top;
    const across = (tap % filterWidth) * info.dilationWidth - padInfo.left;
    for (let line = 0; line < info.batchSize * outHeight; line++) {
      const y = (line % outHeight) * info.strideHeight + down;
      if (y < 0 || y >= inHeight) {
        continue;
      }
      const inputLine = Math.floor(line / outHeight) * inHeight + y;
      for (let column = 0; column < outWidth; column++) {
        const x = column * info.strideWidth + across;
        if (x >= 0 && x < inWidth) {
          visit(inputLine * inWidth + x, line * outWidth + column, tap);
        }
      }
    }
  }
}

/** Lays out what each tap saw as a matrix, so that the sums are one SIMD product. */
const filterGradient: Kernel = (tf, { x, dy }, attributes) => {
  if (attributes.dataFormat === 'NCHW') {
    throw new Error("The WASM back end trains only convolutions with dataFormat 'channelsLast'.");
  }
  const info = convInfo(tf, x.shape, attributes.filterShape, attributes, false);
  const { inChannels, outChannels } = info;
  const nOutputs = info.batchSize * info.outHeight * info.outWidth;
  const depth = info.filterHeight * info.filterWidth * inChannels;
  const pixels = valuesOf(tf, x);
  const patches = new Float32Array(depth * nOutputs);
  forEachTap(info, (input, output, tap) => {
    for (let c = 0; c < inChannels; c++) {
      patches[(tap * inChannels + c) * nOutputs + output] = pixels[input * inChannels + c];
    }
  });
  const slopes = tf.tensor(valuesOf(tf, dy), [nOutputs, outChannels]);
  const product = tf.matMul(tf.tensor(patches, [depth, nOutputs]), slopes);
  return tf.reshape(product, attributes.filterShape);
};

/** As {@link forEachTap}, with the positions of single numbers of a depthwise convolution. */
function forEachDepthwiseTerm(
  info: ConvInfo,
  visit: (input: number, output: number, weight: number) => void,
): void {
  const { inChannels, outChannels } = info;
  const multiplier = outChannels / inChannels;
  forEachTap(info, (input, output, tap) => {
    for (let c = 0; c < outChannels; c++) {
      const source = input * inChannels + Math.floor(c / multiplier);
      visit(source, output * outChannels + c, tap * outChannels + c);
    }
  });
}

const depthwiseFilterGradient: Kernel = (tf, { x, dy }, attributes) => {
  const info = convInfo(tf, x.shape, attributes.filterShape, attributes, true);
  const pixels = valuesOf(tf, x);
  const slopes = valuesOf(tf, dy);
  const sums = new Float32Array(tf.util.sizeFromShape(info.filterShape));
  forEachDepthwiseTerm(info, (input, output, weight) => {
    sums[weight] += pixels[input] * slopes[output];
  });
  return tf.tensor(sums, info.filterShape);
};

const depthwiseInputGradient: Kernel = (tf, { dy, filter }, attributes) => {
  const info = convInfo(tf, attributes.inputShape, filter.shape, attributes, true);
  const weights = valuesOf(tf, filter);
  const slopes = valuesOf(tf, dy);
  const sums = new Float32Array(tf.util.sizeFromShape(info.inShape));
  forEachDepthwiseTerm(info, (input, output, weight) => {
    sums[input] += weights[weight] * slopes[output];
  });
  return tf.tensor(sums, info.inShape);
};

/** Each slope goes to the first of the largest values in its window. */
const maxPoolGradient: Kernel = (tf, { dy, input, output }, attributes) => {
  const { filterSize, strides, pad, dimRoundingMode } = attributes;
  const shape = input.shape as Shape4;
  const info = tf.backend_util.computePool2DInfo(
    shape,
    filterSize,
    strides,
    1,
    pad,
    dimRoundingMode,
  );
  const { inChannels } = info;
  const pixels = valuesOf(tf, input);
  const maxima = valuesOf(tf, output);
  const unspent = valuesOf(tf, dy).slice();
  const sums = new Float32Array(pixels.length);
  forEachTap(info, (pixel, window) => {
    for (let c = 0; c < inChannels; c++) {
      const from = window * inChannels + c;
      const to = pixel * inChannels + c;
      if (pixels[to] === maxima[from]) {
        sums[to] += unspent[from];
        unspent[from] = 0;
      }
    }
  });
  return tf.tensor(sums, shape);
};

/** The gradient of `gather`, and so of embeddings. */
const segmentSum: Kernel = (tf, { x, segmentIds }, { numSegments }) => {
  const inner = x.shape.slice(segmentIds.shape.length);
  const width = tf.util.sizeFromShape(inner);
  const values = valuesOf(tf, x);
  const sums = new Float32Array(numSegments * width);
  valuesOf(tf, segmentIds).forEach((segment, row) => {
    for (let j = 0; segment >= 0 && j < width; j++) {
      sums[segment * width + j] += values[row * width + j];
    }
  });
  return tf.tensor(sums, [numSegments, ...inner], x.dtype);
};

const KERNELS: Readonly<Record<string, Kernel>> = {
  Conv2DBackpropFilter: filterGradient,
  DepthwiseConv2dNativeBackpropFilter: depthwiseFilterGradient,
  DepthwiseConv2dNativeBackpropInput: depthwiseInputGradient,
  MaxPoolGrad: maxPoolGradient,
  UnsortedSegmentSum: segmentSum,
};

/** Gives the WASM back end those of our kernels that it does not have. */
export function supplyKernels(tf: TensorFlow): void {
  // Its own sends the slope astray when no value in a window is above 0.
  tf.unregisterKernel('MaxPoolGrad', 'wasm');
  for (const [kernelName, kernel] of Object.entries(KERNELS)) {
    if (!tf.getKernel(kernelName, 'wasm')) {
      tf.registerKernel({
        kernelName,
        backendName: 'wasm',
        kernelFunc: ({ inputs, attrs }) =>
          tf.tidy(() => kernel(tf, inputs as Inputs, attrs as unknown as Attributes)),
      });
    }
  }
}

/**
 * tfjs-layers calls some operations as methods of tensors, as in `x.sign()`. Only the whole of
 * @tensorflow/tfjs adds those, from a file that Node cannot import by itself.
 */
export function supplyMethods(tf: TensorFlow): void {
  const methods = tf.Tensor.prototype as unknown as Record<string, unknown>;
  const operations = Object.entries(tf).filter(
    ([, value]) => typeof value === 'function' && value.name.endsWith(tf.OP_SCOPE_SUFFIX),
  );
  const flatten = (x: Tensor): Tensor => tf.reshape(x, [x.size]);
  for (const [name, operation] of [...operations, ['flatten', flatten] as const]) {
    if (!(name in methods)) {
      methods[name] = function (this: Tensor, ...rest: unknown[]): unknown {
        return (operation as (...args: unknown[]) => unknown)(this, ...rest);
      };
    }
  }
}
