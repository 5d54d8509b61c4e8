// Runs each task in a process of its own, so that no task warms, fills or breaks another.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { buildSync } from 'esbuild';
import { csvFile, normalFile } from './generate.js';
import { shapeFile } from './generate-shapes.js';
import type { Measurement, Request, Task } from './protocol.js';

const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';
const OURS = '.cache/bench/ours.js';
const TIMEOUT_SECONDS = 150;
/** The most rounds of a comparison, and the time that they may take. */
const MAX_ROUNDS = 5;
const ROUNDS_SECONDS = 50;
const OWN_DATA = ['network', 'wide', 'versions', 'writeDigits', 'product'];

type Environment = Record<string, string | undefined>;

/** The data of a row is absent, which is no failure. */
export class Skipped extends Error {}

/** Runs a program to its end and returns the last line that it printed. */
export function lastLine(
  command: string,
  args: string[],
  environment: Environment = {},
  seconds = TIMEOUT_SECONDS,
): string {
  const { error, status, signal, stdout, stderr } = spawnSync(command, args, {
    env: { ...process.env, ...environment },
    encoding: 'utf8',
    timeout: 1000 * seconds,
    killSignal: 'SIGKILL',
  });
  if (error || status !== 0) {
    const reason = error?.message ?? `${command} ended with ${signal ?? status}`;
    throw new Error(`${reason}\n${(stderr ?? '').slice(-1500)}`);
  }
  return stdout.trim().split('\n').at(-1) ?? '';
}

function realFile(name: string): string {
  const path = resolve(process.env.MLTS_DATA ?? '', name);
  if (!process.env.MLTS_DATA || !existsSync(path)) {
    throw new Skipped(`needs ${name} in the folder that MLTS_DATA names`);
  }
  return path;
}

/** One and all threads, with the kernel that the environment forces and with OpenBLAS's own choice. */
function blasSettings(): [string, Environment][] {
  const kernels: [string, Environment][] = [
    ['own kernel', { OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined }],
  ];
  if (process.env.OPENBLAS_CORETYPE || process.env.OPENBLAS_L2_SIZE) {
    kernels.push([`${process.env.OPENBLAS_CORETYPE ?? 'forced'} kernel`, {}]);
  }
  return kernels.flatMap(([name, kernel]) =>
    [1, availableParallelism()].map((threads): [string, Environment] => [
      `BLAS ${name} × ${threads}`,
      { ...kernel, OPENBLAS_NUM_THREADS: String(threads) },
    ]),
  );
}

export class Runner {
  readonly #folder = mkdtempSync(join(tmpdir(), 'mlts-bench-'));
  readonly #scale: number;
  readonly #runs: number;

  constructor(scale: number, runs: number) {
    this.#scale = scale;
    this.#runs = runs;
    // Plain JavaScript, as a TypeScript loader would add to memory and to the start of each thread.
    buildSync({
      entryPoints: ['bench/ours/main.ts'],
      outfile: OURS,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'esm',
    });
  }

  scaled(rows: number): number {
    return Math.max(100, Math.round(rows * this.#scale));
  }

  ours(task: Task): Measurement {
    // Five million nodes of a network need more than Node's default heap on a small machine.
    const flags = task.job === 'network' ? ['--max-old-space-size=8192'] : [];
    return JSON.parse(
      lastLine(process.execPath, [...flags, OURS, this.#request(task)], {}, task.timeout),
    );
  }

  python(task: Task, environment: Environment = {}): Measurement {
    // Unset, OpenMP takes every core, and one in each worker of a search.
    const threads = { OMP_NUM_THREADS: undefined, OPENBLAS_NUM_THREADS: '1' };
    const args = ['bench/peers/main.py', this.#request(task)];
    return JSON.parse(lastLine(PYTHON, args, { ...threads, ...environment }, task.timeout));
  }

  /** Finds the fastest of the BLAS settings. Some crash on some processors, and are passed over. */
  pythonWithBestBlas(task: Task): () => Measurement {
    const trials: { seconds: number; measure: () => Measurement }[] = [];
    let failure: unknown;
    for (const [name, environment] of blasSettings()) {
      const measure = () => {
        const measurement = this.python(task, environment);
        return { ...measurement, note: [measurement.note ?? [], name].flat().join(', ') };
      };
      try {
        trials.push({ seconds: measure().seconds, measure });
      } catch (error) {
        console.error(`  ${name} failed: ${(error as Error).message}`);
        failure = error;
      }
    }
    if (trials.length === 0) {
      throw failure;
    }
    return trials.sort((a, b) => a.seconds - b.seconds)[0].measure;
  }

  /**
   * Takes the sides in turn, round after round, and gives the middle measurement of each. A machine's
   * speed drifts, and that must not favour the side that happens to run in a good spell.
   */
  inTurns(...sides: (() => Measurement)[]): Measurement[] {
    const start = performance.now();
    const round = () => sides.map((measure) => measure());
    const rounds = [round()];
    const affordable = (1000 * ROUNDS_SECONDS) / (performance.now() - start);
    // Two more at a time, so that there is a middle one.
    while (this.#runs > 1 && rounds.length + 2 <= Math.min(MAX_ROUNDS, affordable)) {
      rounds.push(round(), round());
    }
    const middleOf = (side: number) =>
      rounds.map((each) => each[side]).sort((a, b) => a.seconds - b.seconds)[rounds.length >> 1];
    return sides.map((_, side) => middleOf(side));
  }

  close(): void {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #request(task: Task): string {
    const rows = this.scaled(task.rows ?? 100_000);
    const common = { runs: this.#runs, scale: this.#scale, folder: this.#folder };
    const request: Request = { ...common, ...task, rows, ...this.#paths(task, rows) };
    return JSON.stringify(request);
  }

  #paths({ job, file, kind, shape }: Task, rows: number): Partial<Request> {
    if (OWN_DATA.includes(job)) {
      return {};
    }
    if (file) {
      return { path: realFile(file) };
    }
    if (shape === 'digits') {
      const [path, testPath] = ['train', 'test'].map((part) =>
        join(this.#folder, `digits-${part}`),
      );
      if (!existsSync(path)) {
        this.python({ job: 'writeDigits', runs: 0 });
      }
      return { path, testPath };
    }
    if (shape) {
      return {
        path: shapeFile(this.#folder, shape, 'train', rows),
        testPath: shapeFile(this.#folder, shape, 'test', Math.max(500, Math.round(rows / 5))),
      };
    }
    if (job === 'csv') {
      return { path: csvFile(this.#folder, kind as string, 100 * this.#scale) };
    }
    return {
      path: normalFile(this.#folder, 'train', rows),
      testPath: normalFile(this.#folder, 'test', this.scaled(20_000)),
    };
  }
}
