/** Lets other work run, and throws on an abort. Pass `() => context.pause()`. */
export type Pause = () => Promise<void> | undefined;

/** What every iterative solver takes. Each says what its tolerance bounds. */
export interface SolverOptions {
  readonly maxIterations?: number;
  readonly tolerance?: number;
  readonly pause?: Pause;
}

/** What every iterative solver reports. The model warns if it has not converged. */
export interface Convergence {
  readonly converged: boolean;
  readonly iterations: number;
}
