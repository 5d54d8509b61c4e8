// The kernels that predict with trees have a module of their own, so a page that only predicts fetches no solvers.
import {
  PREDICTION_KERNEL_BINARY,
  type PredictionKernels,
} from '../generated/prediction-kernel-binary.js';
import { Arena } from './arena.js';
import { type Instance, instantiator, MAX_IDLE_BYTES, withRoom } from './modules.js';

/** The memory of the kernels that predict with trees. */
export type PredictionArena = Arena<PredictionKernels>;

const instantiate = instantiator<PredictionKernels>(PREDICTION_KERNEL_BINARY);
let idle: Instance<PredictionKernels> | undefined;

/** Lends `use` room for `size` numbers. Its arrays are not valid afterwards. */
export function withPredictionArena(size: number, use: (arena: PredictionArena) => void): void {
  const bytes = 8 * size + 16;
  const instance = withRoom(idle ?? instantiate(), bytes);
  idle = undefined;
  use(new Arena(instance, bytes));
  idle = instance.memory.buffer.byteLength <= MAX_IDLE_BYTES ? instance : undefined;
}
