import { defineTask, type FitContext, type HelperThread } from '../../core/context.js';
import { joinInstance, type Memory } from '../../numerics/wasm/instances.js';
import type { Kernels } from '../../numerics/generated/kernel-binary.js';
import type { Workspace } from '../../numerics/wasm/workspace.js';
import { BIN_BYTES, firstCode, SLAB, strideOf } from './layout.js';

/*
 * Threads share the rows of a histogram: each claims block after block, and sums them into a
 * histogram of its own. Sums are exact, so it does not matter who takes which block. Helpers write
 * nothing else, so the calling thread can always give up on one and do the work itself.
 */

// The places in the control block. The state of each helper follows them.
const NEXT = 0;
const END = 1;
const PAIRS = 2;
const STATES = 3;

// The states of a helper.
const IDLE = 0;
const OFFERED = 1;
const WORKING = 2;
const DONE = 3;

/** The pairs and codes of this many rows stay in the fastest cache from one set of lanes to the next. */
const BLOCK_ROWS = 256;
/** The room in which a thread gathers a block, counted in numbers. */
export const BLOCK_SIZE = 6 * BLOCK_ROWS;
/** For fewer rows, adding up the helpers' histograms costs more than they save. */
const MIN_SHARED_ROWS = 1536;
/** The next offer usually comes sooner than a sleeping thread would wake. */
const SPINS = 50_000;
const NAP_MS = 5;
/** How long the calling thread waits for the last block of a helper, before it counts as lost. */
const PATIENCE_MS = 100;

/** Where in a workspace the binned rows lie. */
export interface RowAddresses {
  readonly nRows: number;
  readonly nBundles: number;
  readonly order: number;
  readonly slabs: number;
  readonly starts: number;
  /** A block for the calling thread, and then one for each helper. */
  readonly blocks: number;
  readonly wideCodes: number;
  readonly wideStarts: readonly number[];
}

/** Adds the pairs of the rows from `start` to `end` to the histogram at `to`. The calling thread is 0. */
export function addRows(
  kernels: Kernels,
  at: RowAddresses,
  start: number,
  end: number,
  pairs: number,
  to: number,
  thread = 0,
): void {
  const block = at.blocks + 8 * BLOCK_SIZE * thread;
  for (let first = start; first < end; first += BLOCK_ROWS) {
    const n = Math.min(BLOCK_ROWS, end - first);
    const rows = at.order + 4 * first;
    for (let bundle = 0; bundle < at.nBundles; bundle += SLAB) {
      const slab = at.slabs + firstCode(bundle, at.nRows);
      const stride = strideOf(bundle, at.nBundles);
      kernels.addToHistograms(n, rows, pairs, slab, stride, at.starts + 4 * bundle, to, block);
    }
    for (let wide = 0; wide < at.wideStarts.length; wide++) {
      const codes = at.wideCodes + 4 * wide * at.nRows;
      kernels.addToWideHistogram(n, rows, pairs, codes, to + BIN_BYTES * at.wideStarts[wide]);
    }
  }
}

function addClaimedRows(
  kernels: Kernels,
  at: RowAddresses,
  control: Int32Array,
  to: number,
  thread: number,
): void {
  const end = control[END];
  const pairs = control[PAIRS] >>> 0;
  const claim = (): number => Atomics.add(control, NEXT, BLOCK_ROWS);
  for (let first = claim(); first < end; first = claim()) {
    addRows(kernels, at, first, Math.min(end, first + BLOCK_ROWS), pairs, to, thread);
  }
}

interface SharedState {
  readonly memory: Memory;
  readonly addresses: RowAddresses;
  readonly control: Int32Array;
  /** One for each helper. */
  readonly histograms: readonly Float64Array[];
}

/** A helper's part: it takes up offers until it is told to end. */
export const helpWithHistograms = defineTask(
  'helpWithHistograms',
  (shared: SharedState, helper: HelperThread) => {
    const { control, addresses } = shared;
    const kernels = joinInstance(shared.memory);
    const histogram = shared.histograms[helper.index];
    const state = STATES + helper.index;
    for (let spins = 0; !helper.hasEnded(); spins++) {
      const seen = Atomics.load(control, state);
      if (
        seen === OFFERED &&
        Atomics.compareExchange(control, state, OFFERED, WORKING) === OFFERED
      ) {
        kernels.clearBins(histogram.length / 2, histogram.byteOffset);
        addClaimedRows(kernels, addresses, control, histogram.byteOffset, 1 + helper.index);
        Atomics.store(control, state, DONE);
        Atomics.notify(control, state);
        spins = 0;
      } else if (spins > SPINS && seen !== OFFERED) {
        Atomics.wait(control, state, seen, NAP_MS);
      }
    }
  },
);

/** The calling thread's side of the helpers of one fit. */
export class HistogramHelpers {
  readonly #workspace: Workspace;
  readonly #shared: SharedState;
  #areRunning = false;
  /** A lost helper may wake at any time and claim a block, so nothing is offered again. */
  #hasLostOne = false;

  /** The workspace must be shared. */
  constructor(workspace: Workspace, addresses: RowAddresses, histograms: readonly Float64Array[]) {
    const control = new Int32Array(new SharedArrayBuffer(4 * (STATES + histograms.length)));
    this.#workspace = workspace;
    this.#shared = { memory: workspace.memory, addresses, control, histograms };
  }

  /** Asks for helpers while `work` runs. */
  async during(context: FitContext, work: () => Promise<void>): Promise<void> {
    const count = this.#hasLostOne ? 0 : this.#shared.histograms.length;
    const end = context.startHelpers(helpWithHistograms, this.#shared, count);
    this.#areRunning = true;
    try {
      await work();
    } finally {
      this.#areRunning = false;
      end();
    }
  }

  /** As `addRows`, to a histogram of zeros. False, with the histogram as it was, if it cannot. */
  addRows(start: number, end: number, pairs: number, histogram: Float64Array): boolean {
    if (!this.#areRunning || this.#hasLostOne || end - start < MIN_SHARED_ROWS) {
      return false;
    }
    const { control, addresses, histograms } = this.#shared;
    control[NEXT] = start;
    control[END] = end;
    control[PAIRS] = pairs;
    for (let helper = 0; helper < histograms.length; helper++) {
      Atomics.store(control, STATES + helper, OFFERED);
      Atomics.notify(control, STATES + helper);
    }
    addClaimedRows(this.#workspace.kernels, addresses, control, histogram.byteOffset, 0);
    for (let helper = 0; helper < histograms.length; helper++) {
      const tookPart = Atomics.compareExchange(control, STATES + helper, OFFERED, IDLE) !== OFFERED;
      if (tookPart && !this.#hasLostOne && this.#awaitDone(STATES + helper)) {
        this.#workspace.axpy(1, histograms[helper], histogram);
      }
    }
    if (this.#hasLostOne) {
      histogram.fill(0);
    }
    return !this.#hasLostOne;
  }

  #awaitDone(state: number): boolean {
    const { control } = this.#shared;
    for (let spins = 0; Atomics.load(control, state) !== DONE; spins++) {
      if (spins > SPINS && Atomics.wait(control, state, WORKING, PATIENCE_MS) === 'timed-out') {
        this.#hasLostOne = true;
        return false;
      }
    }
    return true;
  }
}
