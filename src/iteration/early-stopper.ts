import { validateStructs } from '../core/struct.js';
import { clone } from '../core/walk.js';
import { MltsError } from '../support/errors.js';
import { formatList, plural, Printable } from '../support/format.js';
import { checkOptionNames, invalidOption } from '../support/options.js';
import { aCriterion, reasonOf, type StoppingCriterion } from './control.js';

/** Watches the losses of a training loop of your own. It is done when any of its criteria is. */
export class EarlyStopper extends Printable {
  readonly #criteria: readonly StoppingCriterion[];
  #states: unknown[] = [];
  #reason: string | undefined;

  constructor(...criteria: StoppingCriterion[]) {
    super();
    if (criteria.length === 0 || !criteria.every(aCriterion.accepts)) {
      throw invalidOption('EarlyStopper', 'each argument', aCriterion.type, criteria);
    }
    validateStructs(criteria);
    this.#criteria = clone(criteria);
    this.reset();
  }

  /** Why it is done, or undefined while it is not. */
  get reason(): string | undefined {
    return this.#reason;
  }

  /** Takes the next loss, or training loss, and says whether to stop. Once done, it stays done. */
  done(loss: number, options: { readonly training?: boolean } = {}): boolean {
    checkOptionNames('done', options, ['training']);
    if (typeof loss !== 'number') {
      throw invalidOption('EarlyStopper', 'a loss', 'a number', loss);
    }
    const reasons = this.#criteria.map((criterion, i) => {
      const method = options.training ? 'updateTraining' : 'update';
      return reasonOf(criterion, criterion[method]?.(this.#states[i], loss));
    });
    this.#reason ??= reasons.find(Boolean);
    return this.#reason !== undefined;
  }

  /** Forgets all losses. */
  reset(): void {
    this.#states = this.#criteria.map((criterion) => criterion.initialState?.());
    this.#reason = undefined;
  }

  override toString(): string {
    return `EarlyStopper(${formatList(this.#criteria)})`;
  }
}

/**
 * How many losses it takes for any of the criteria to stop, or 0 if none does. Losses marked in
 * `isTraining` are training losses, and are not counted.
 */
export function stoppingTime(
  criteria: StoppingCriterion | readonly StoppingCriterion[],
  losses: Iterable<number>,
  isTraining?: readonly boolean[],
): number {
  const stopper = new EarlyStopper(...[criteria].flat());
  let [position, time] = [0, 0];
  for (const loss of losses) {
    if (isTraining && position >= isTraining.length) {
      const message = `isTraining has only ${plural(position, 'flag')}. Give one for each loss.`;
      throw new MltsError('LENGTH_MISMATCH', message);
    }
    const training = isTraining?.[position++] ?? false;
    time += training ? 0 : 1;
    if (stopper.done(loss, { training })) {
      // A training loss belongs to the cycle that is under way.
      return training ? time + 1 : time;
    }
  }
  return 0;
}
