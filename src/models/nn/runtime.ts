// Loads TensorFlow.js on first use, and chooses among its back ends.
import { hasCode, messageOf, MltsError } from '../../support/errors.js';
import { importNodePeer, isAbsent, missingPeers } from '../../support/peers.js';
import { cached } from '../../support/values.js';
import { supplyKernels, supplyMethods } from './kernels.js';
import type { TensorFlow } from './types.js';

/** Where TensorFlow.js computes: in tfjs-node, tfjs-node-gpu, WebAssembly or plain JavaScript. */
export type Backend = 'node' | 'gpu' | 'wasm' | 'cpu';

/** What the `acceleration` option of a network takes. */
export type BackendChoice = Backend | 'auto';

/** TensorFlow.js with a back end that is ready. */
export interface Runtime {
  readonly tf: TensorFlow;
  readonly backend: Backend;
}

const PEERS = ['core', 'layers', 'backend-wasm', 'backend-cpu'].map((x) => `@tensorflow/tfjs-${x}`);
const NATIVE_PEERS = { node: '@tensorflow/tfjs-node', gpu: '@tensorflow/tfjs-node-gpu' };
const REGISTERED_AS = { node: 'tensorflow', gpu: 'tensorflow', wasm: 'wasm', cpu: 'cpu' };

let library: Promise<TensorFlow> | undefined;
const started = new Map<Backend, Promise<Runtime>>();
const predictors = new Map<BackendChoice, Runtime>();
const warned = new Set<string>();

/** Node sees the packages as CommonJS, and bundlers as modules. */
function exportsOf(module: object): object {
  return 'default' in module ? (module.default as object) : module;
}

async function importPeers(): Promise<TensorFlow> {
  try {
    const core = await import('@tensorflow/tfjs-core');
    const layers = await import('@tensorflow/tfjs-layers');
    await import('@tensorflow/tfjs-backend-cpu');
    await import('@tensorflow/tfjs-backend-wasm');
    return { ...exportsOf(core), ...exportsOf(layers) } as TensorFlow;
  } catch (cause) {
    throw missingPeers("A neural network of 'mlts/nn'", PEERS, cause);
  }
}

async function loadLibrary(): Promise<TensorFlow> {
  const tf = await importPeers();
  supplyKernels(tf);
  supplyMethods(tf);
  // On first use it would print an advertisement for tfjs-node.
  Object.assign(tf.findBackend('cpu'), { firstUse: false });
  // Keeps the user's back end, or settles on the one that their first operation would have got.
  await tf.ready();
  return tf;
}

/** Runs synchronous `work` on a back end, frees the tensors that it makes, and switches back. */
export function within<T>({ tf, backend }: Runtime, work: () => T): T {
  const name = REGISTERED_AS[backend];
  const previous = tf.getBackend();
  // Between back ends that have started, setBackend takes effect before it returns.
  const switchTo = (next: string): unknown => name !== previous && tf.setBackend(next);
  let result: T | undefined;
  switchTo(name);
  try {
    tf.tidy(() => {
      result = work();
    });
  } finally {
    switchTo(previous);
  }
  return result as T;
}

async function startNative(tf: TensorFlow, backend: 'node' | 'gpu'): Promise<void> {
  const name = NATIVE_PEERS[backend];
  const owner = `acceleration '${backend}'`;
  await importNodePeer(owner, name);
  try {
    if (!(await tf.setBackend(REGISTERED_AS[backend]))) {
      throw new Error('it uses another copy of tfjs-core, or its back end did not start');
    }
    // From Node 23 on it loads, and fails only when it computes.
    within({ tf, backend }, () => tf.matMul(tf.ones([2, 2]), tf.ones([2, 2])).dataSync());
  } catch (cause) {
    throw missingPeers(owner, [name], cause);
  }
}

async function start(tf: TensorFlow, backend: Backend): Promise<Runtime> {
  const previous = tf.getBackend();
  try {
    if (backend === 'node' || backend === 'gpu') {
      await startNative(tf, backend);
    } else if (!tf.engine().registry[backend] && !(await tf.setBackend(backend))) {
      const message =
        `The '${backend}' back end of TensorFlow.js did not start. In a browser, call ` +
        `setWasmPaths of @tensorflow/tfjs-backend-wasm with the place of its .wasm files.`;
      throw new MltsError('MISSING_PACKAGE', message);
    }
  } finally {
    await tf.setBackend(previous);
  }
  return { tf, backend };
}

/** Why a back end failed, or undefined if it is a native one that was never installed. */
function fallBackWarning(backend: Backend, error: MltsError): string | undefined {
  if (backend !== 'node' && backend !== 'gpu') {
    return `${error.message} Networks run on the slower 'cpu' back end.`;
  }
  const name = NATIVE_PEERS[backend];
  if (globalThis.process?.versions?.node === undefined || isAbsent(error.cause, [name])) {
    return undefined;
  }
  return (
    `${name} is installed but does not work (${messageOf(error.cause).split('\n')[0].trim()}), ` +
    `so networks fall back to WebAssembly. It needs its binary (npm rebuild ${name}) and Node 22 ` +
    `or earlier. To silence this, uninstall it or set acceleration: 'wasm'.`
  );
}

/** The first of `backends` that starts. The failure of the last is thrown. */
async function firstWorking(
  backends: readonly Backend[],
  warn?: (message: string) => void,
): Promise<Runtime> {
  const tf = await (library ??= loadLibrary());
  const [backend, ...others] = backends;
  try {
    return await cached(started, backend, () => start(tf, backend));
  } catch (error) {
    if (others.length === 0 || !hasCode(error, 'MISSING_PACKAGE')) {
      throw error;
    }
    const message = fallBackWarning(backend, error);
    if (warn && message && !warned.has(message)) {
      warned.add(message);
      warn(message);
    }
    return firstWorking(others, warn);
  }
}

const BY_PREFERENCE: readonly Backend[] = ['node', 'wasm', 'cpu'];

/** The runtime to train on. A back end that is asked for by name must work. */
export async function trainingRuntime(
  choice: BackendChoice,
  warn: (message: string) => void,
): Promise<Runtime> {
  const runtime = await firstWorking(choice === 'auto' ? BY_PREFERENCE : [choice], warn);
  predictors.set(choice, runtime);
  return runtime;
}

/** Readies prediction for a model from a file or a thread, on any back end if its own is lacking. */
export async function readyToPredict(model?: { acceleration: BackendChoice }): Promise<void> {
  await (library ??= loadLibrary());
  const choice = model?.acceleration;
  if (choice && !predictors.has(choice)) {
    const backends = choice === 'auto' ? BY_PREFERENCE : [choice, ...BY_PREFERENCE];
    predictors.set(choice, await firstWorking(backends));
  }
}

/** The runtime that {@link trainingRuntime} or {@link readyToPredict} has readied. */
export function predictionRuntime(choice: BackendChoice): Runtime {
  return predictors.get(choice) as Runtime;
}

/**
 * TensorFlow.js, for builders, losses and training loops of your own: tfjs-core and tfjs-layers in
 * one object, with the kernels that convolutions need to train on WebAssembly.
 */
export function tensorflow(): Promise<TensorFlow> {
  return (library ??= loadLibrary());
}
