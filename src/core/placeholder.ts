import { portableClass } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { Printable } from '../support/format.js';
import { fcollect, fmap } from './walk.js';

/** What reports and wrappers still ask of a measure that was left out. */
const KEPT_TRAITS = ['orientation', 'aggregation', 'predictionKind', 'supportsWeights'];

/** Stands where a saved file left something out: a callback, a user's measure, per-row data. */
export class Placeholder extends Printable {
  /** What stood here. */
  readonly name: string;

  constructor(name: string, traits: object = {}) {
    super();
    if (typeof name !== 'string') {
      throw new MltsError('INVALID_DATA', 'A placeholder needs a name.');
    }
    this.name = name;
    const kept = Object.entries(traits).filter(([key]) => KEPT_TRAITS.includes(key));
    Object.freeze(Object.assign(this, Object.fromEntries(kept)));
  }

  override toString(): string {
    return `<not saved: ${this.name}>`;
  }

  static {
    portableClass(this, 'Placeholder', {
      pack: (placeholder): { name: string } => ({ ...placeholder }),
      unpack: (state) => new Placeholder(state.name, state),
    });
  }
}

/** Whether `value` stands for something that a saved file left out. */
export function isPlaceholder(value: unknown): value is Placeholder {
  return value instanceof Placeholder;
}

/** Throws if the model called `owner` came from a file that left out options which training needs. */
export function refusePlaceholders(owner: string, model: object): void {
  if (!fcollect(model).some((part) => Object.values(part).some(isPlaceholder))) {
    return;
  }
  const lacking: string[] = [];
  fmap((leaf, path) => isPlaceholder(leaf) && lacking.push(`'${path}' (${leaf.name})`), model);
  const message =
    `${owner} cannot train, as the file that it came from left out ${lacking.join(', ')}. ` +
    `Set ${lacking.length > 1 ? 'these options' : 'this option'} on the model again.`;
  throw new MltsError('INVALID_OPTION', message);
}
