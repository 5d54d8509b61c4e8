import type { Pause } from '../solvers/solver.js';
import { withWorkspace, withWorkspaceSync, type Workspace } from '../wasm/workspace.js';

/** Work that yields after each block of rows, so that a fit can pause in it and `predict` need not. */
export interface Job {
  /** The room that it needs in its workspace. */
  readonly size: number;
  steps(workspace: Workspace): Generator<void>;
}

/** Runs a job to its end. */
export function runAtOnce(job: Job): void {
  withWorkspaceSync(job.size, (workspace) => Array.from(job.steps(workspace)));
}

/** Runs a job, and awaits `pause` between its steps. */
export function runWithPauses(job: Job, pause: Pause | undefined): Promise<void> {
  return withWorkspace(job.size, async (workspace) => {
    const steps = job.steps(workspace);
    while (!steps.next().done) {
      await pause?.();
    }
  });
}
