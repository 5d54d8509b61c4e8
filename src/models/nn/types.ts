// Every name from TensorFlow.js comes through here, so that our declarations compile without it.
/* eslint-disable @typescript-eslint/ban-ts-comment -- the error exists only for some users */

/** @ts-ignore An optional peer. */
import type * as core from '@tensorflow/tfjs-core';
/** @ts-ignore An optional peer. */
import type * as layers from '@tensorflow/tfjs-layers';

/** The operations of tfjs-core and the layers of tfjs-layers, in one object. */
export type TensorFlow = typeof core & typeof layers;
/** A tensor of TensorFlow.js. */
export type Tensor = core.Tensor;
/** A tensor that training changes. */
export type Variable = core.Variable;
/** A layer of TensorFlow.js. */
export type Layer = layers.layers.Layer;
/** Layers joined into a network. */
export type LayersModel = layers.LayersModel;
/** One weight of a layer. */
export type LayerVariable = layers.LayerVariable;
/** The sizes, strides and padding of a convolution. */
export type ConvInfo = core.backend_util.Conv2DInfo;
