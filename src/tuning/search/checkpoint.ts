// A checkpoint is lines of JSON: a header of fingerprints, then one record for each finished candidate.
import { appendTextSync, readTextIfPresent } from '#files';
import { MltsError } from '../../support/errors.js';
import { isPlainObject } from '../../support/values.js';
import { fingerprintOf } from './fingerprint.js';
import type { Outcome } from './history.js';

const FORMAT = 'mlts search 1';

function parseLine(line: string): Record<string, unknown> | undefined {
  try {
    const parsed: unknown = JSON.parse(line);
    return isPlainObject(parsed) ? parsed : undefined;
  } catch {
    return undefined;
  }
}

/** JSON has no NaN or Infinity, so numbers are kept as text. */
function toRecord(candidate: string, { measurement, perFold, loss, error }: Outcome): object {
  const content = {
    candidate,
    measurement: measurement.map(String),
    perFold: perFold.map((values) => values.map(String)),
    loss: String(loss),
    error,
  };
  return { ...content, check: fingerprintOf(content) };
}

/** Nothing for a record that is cut or damaged, whose candidate is then evaluated again. */
function fromRecord(line: string): [string, Outcome][] {
  const { check, ...content } = parseLine(line) ?? {};
  if (check !== fingerprintOf(content)) {
    return [];
  }
  const outcome = {
    measurement: (content.measurement as string[]).map(Number),
    perFold: (content.perFold as string[][]).map((values) => values.map(Number)),
    loss: Number(content.loss),
    error: content.error as string | null,
  };
  return [[content.candidate as string, outcome]];
}

function checkHeader(path: string, line: string, wanted: Readonly<Record<string, string>>): void {
  const found = parseLine(line);
  const differing = Object.keys(wanted).filter((part) => found?.[part] !== wanted[part]);
  if (differing.length > 0) {
    const problem = differing.includes('format')
      ? 'is not a checkpoint that this version of mlts can read'
      : `is the checkpoint of another search, which differs in: ${differing.join(', ')}`;
    const message = `TunedModel: '${path}' ${problem}. Give another path, or delete the file to start afresh.`;
    throw new MltsError('INVALID_FILE', message);
  }
}

/** The file in which a search keeps the outcomes of its candidates. */
export class Checkpoint {
  readonly #path: string;
  readonly #outcomes: Map<string, Outcome>;

  private constructor(path: string, outcomes: Map<string, Outcome>) {
    this.#path = path;
    this.#outcomes = outcomes;
  }

  /**
   * Reads or starts the checkpoint of the search with this `setup`. One search of many, such as that
   * of an outer fold, has a file of its own beside `given`.
   */
  static async open(given: string, setup: object, isOneOfMany: boolean): Promise<Checkpoint> {
    const parts = Object.entries(setup).map(([name, part]) => [name, fingerprintOf(part)]);
    const header = { format: FORMAT, ...(Object.fromEntries(parts) as Record<string, string>) };
    const headerLine = JSON.stringify(header);
    const path = isOneOfMany ? `${given}.${fingerprintOf(header)}` : given;
    const text = (await readTextIfPresent(path)) ?? '';
    const isCutHeader = (line: string): boolean =>
      line !== headerLine && headerLine.startsWith(line);
    const [first, ...records] = text.split('\n').filter((line) => !isCutHeader(line));
    if (first !== undefined) {
      checkHeader(path, first, header);
    }
    const lineEnd = text === '' || text.endsWith('\n') ? '' : '\n';
    appendTextSync(path, lineEnd + (first === undefined ? `${headerLine}\n` : ''));
    return new Checkpoint(path, new Map(records.flatMap(fromRecord)));
  }

  /** The outcome of this candidate, if the file has it. */
  find(candidate: object): Outcome | undefined {
    return this.#outcomes.get(fingerprintOf(candidate));
  }

  /** Has the outcome in the file by the time it returns. */
  add(candidate: object, outcome: Outcome): void {
    appendTextSync(this.#path, `${JSON.stringify(toRecord(fingerprintOf(candidate), outcome))}\n`);
  }
}
