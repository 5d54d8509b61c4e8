import type { Pause } from '../solvers/solver.js';
import { runSteps, runStepsSync, type Steps } from '../wasm/steps.js';
import type { Workspace } from '../wasm/workspace.js';

/** Steps for one thread that yield after each block of rows: a fit pauses there, and `predict` does not. */
export interface Job {
  /** The room that it needs in its workspace. */
  readonly size: number;
  readonly steps: (workspace: Workspace) => Steps;
}

/** Runs a job to its end. */
export function runAtOnce(job: Job): void {
  runStepsSync(job.size, job.steps);
}

/** Runs a job, and awaits `pause` between its steps. */
export function runWithPauses(job: Job, pause: Pause | undefined): Promise<void> {
  return runSteps({ size: job.size, operations: 0 }, { pause }, job.steps);
}
