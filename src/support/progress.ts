/** One step of long work, as `onProgress` receives it. */
export interface ProgressEvent {
  /** What is being counted, such as `folds` or `trees`. */
  readonly label: string;
  readonly done: number;
  /** Infinity where it is not known. */
  readonly total: number;
}

interface Terminal {
  readonly isTTY?: boolean;
  write(text: string): unknown;
}

const QUIET_MS = 1000;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\u001b[K';

/** A bar on a terminal's stderr. It shows only once work has proved long, and leaves no trace. */
export class ProgressBar {
  readonly #terminal: Terminal | undefined;
  #nextDraw = performance.now() + QUIET_MS;
  #visible = false;

  constructor(terminal = (globalThis as { process?: { stderr?: Terminal } }).process?.stderr) {
    this.#terminal = terminal?.isTTY ? terminal : undefined;
  }

  /** Draws the event, unless it is too soon. */
  update({ label, done, total }: ProgressEvent): void {
    if (!this.#terminal || performance.now() < this.#nextDraw) {
      return;
    }
    const filled = Math.round(BAR_WIDTH * Math.min(1, done / total));
    const bar = '█'.repeat(filled).padEnd(BAR_WIDTH, '░');
    const count = total === Infinity ? done : `${bar} ${done}/${total}`;
    this.#terminal.write(`${CLEAR_LINE}${count} ${label}`);
    this.#nextDraw = performance.now() + REDRAW_MS;
    this.#visible = true;
  }

  /** Erases the bar. */
  clear(): void {
    if (this.#visible) {
      this.#terminal?.write(CLEAR_LINE);
      this.#visible = false;
    }
  }
}
