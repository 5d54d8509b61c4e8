import { MLTS } from '../core/packages.js';
import { param, type Rule } from '../core/param.js';
import { defineStruct } from '../core/struct.js';
import { type Cycle, lacking, type Verdict } from './control.js';

/** Trains `n` more iterations. */
export const Step = defineStruct({
  name: 'Step',
  package: MLTS,
  shorthand: 'n',
  params: { n: param.integer({ default: 1, min: 1, doc: 'Iterations a cycle.' }) },
  methods: {
    trains: true,
    apply(cycle: Cycle): Promise<void> {
      return cycle.train(this.n);
    },
  },
});
/** An instance of {@link Step}. */
export type Step = InstanceType<typeof Step>;

type Items = Iterable<unknown> | AsyncIterable<unknown>;

const someItems: Rule<Items> = {
  type: 'an iterable or async iterable',
  accepts: (value): value is Items =>
    Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value),
};

async function* eachOf(items: Items): AsyncGenerator<unknown, void, undefined> {
  yield* items;
}

/** Hands one item a cycle to the `ingest` of what is trained. */
export const Data = defineStruct({
  name: 'Data',
  package: MLTS,
  shorthand: 'items',
  params: {
    items: param.of({ ...someItems, isPerRow: () => true }, { doc: 'The items.' }),
    stopWhenExhausted: param.boolean({ default: false, doc: 'Stops when no item is left.' }),
  },
  methods: {
    initialState(): AsyncIterator<unknown, void, undefined> {
      return eachOf(this.items);
    },
    async apply(
      { trainable }: Cycle,
      items: AsyncIterator<unknown, void, undefined>,
    ): Promise<Verdict> {
      if (!trainable.ingest) {
        throw lacking(this, 'ingest(item)');
      }
      const next = await items.next();
      if (next.done) {
        return this.stopWhenExhausted && 'Data: no item is left.';
      }
      await trainable.ingest(next.value);
      return false;
    },
  },
});
/** An instance of {@link Data}. */
export type Data = InstanceType<typeof Data>;

/** Moves the learning rate from `lower` to `upper` and back, over 2·`stepSize` cycles. */
export const CycleLearningRate = defineStruct({
  name: 'CycleLearningRate',
  package: MLTS,
  params: {
    stepSize: param.integer({ default: 4, min: 1, doc: 'Cycles from one end to the other.' }),
    lower: param.number({ default: 0.001, above: 0, doc: 'The first and lowest rate.' }),
    upper: param.number({ default: 0.05, above: 0, doc: 'The highest rate.' }),
  },
  validate: ({ lower, upper }) => (lower < upper ? undefined : 'lower must be below upper.'),
  methods: {
    initialState: () => ({ applied: 0 }),
    apply({ trainable }: Cycle, state: { applied: number }): void {
      if (!trainable.setLearningRate) {
        throw lacking(this, 'a learning rate to set');
      }
      const phase = (state.applied % (2 * this.stepSize)) / this.stepSize;
      state.applied++;
      trainable.setLearningRate(this.lower + (this.upper - this.lower) * (1 - Math.abs(phase - 1)));
    },
  },
});
/** An instance of {@link CycleLearningRate}. */
export type CycleLearningRate = InstanceType<typeof CycleLearningRate>;
