// Times a piece of work. peers/main.py follows the same rules.
import { existsSync, readFileSync } from 'node:fs';
import { type Measurement, median } from '../protocol.js';

/** A cold run that takes longer is the only one. */
const SLOW_SECONDS = 8;
/** No further warm run starts once the warm runs have taken this long. */
const BUDGET_SECONDS = 3;

/** What a job has made ready. Only `run` is timed. */
export interface Work<T = unknown> {
  run(): T | Promise<T>;
  /** How often `run` repeats the thing that is reported, where once is too short to time. */
  repeats?: number;
  describe?(result: T): Partial<Measurement>;
}

function peakBytes(): number {
  // On Linux, maxRSS starts from that of the parent process.
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS);
}

export async function measure(work: Work, runs: number): Promise<Measurement> {
  const times: number[] = [];
  let peak = 0;
  for (let warmSeconds = 0; ;) {
    const start = performance.now();
    const result = await work.run();
    const seconds = (performance.now() - start) / 1000;
    times.push(seconds / (work.repeats ?? 1));
    warmSeconds += times.length > 1 ? seconds : 0;
    peak ||= peakBytes();
    if (times.length > runs || seconds > SLOW_SECONDS || warmSeconds > BUDGET_SECONDS) {
      return {
        seconds: median(times.length > 1 ? times.slice(1) : times),
        coldSeconds: times[0],
        peakBytes: peak,
        ...work.describe?.(result),
      };
    }
  }
}
