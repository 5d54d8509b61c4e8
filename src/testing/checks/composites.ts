import { networkOf } from '../../composition/networks/define-composite.js';
import type { Acceleration } from '../../core/context.js';
import type { Model } from '../../core/model.js';
import { withPaths } from '../../core/paths.js';
import { structInfoOf } from '../../core/struct-info.js';
import { type Child, children, fcollect } from '../../core/walk.js';
import { Categorical } from '../../data/columns/categorical.js';
import { numbersIn } from '../../data/columns/column.js';
import { type Data, nRowsOf, viewRows } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import { UnivariateFiniteVector } from '../../distributions/univariate-finite.js';
import { trainingOutput } from '../../machines/cross-fitting.js';
import { train } from '../../machines/train.js';
import { messageOf } from '../../support/errors.js';
import { DEFAULT_SEED, Random } from '../../support/random.js';
import { isFloat64Array, sameItems } from '../../support/values.js';
import { type Check, demand, demandSame } from '../check.js';
import { tunableChanges, withMoreIterations } from '../options.js';
import { withRows } from '../samples.js';
import { innerModels, rowKeys, type SeenRows, type Spy, withSpy } from '../spies.js';
import { type Subject, trainingCopy } from '../subject.js';

/** The checks of groups use this many copies of each row as its group. */
const GROUP_SIZE = 3;
/** With fewer rows than this, a column could equal a shuffled target by chance. */
const LEAST_ROWS = 20;

function ifComposite({ model }: Subject): true | string {
  return innerModels(model).length > 0 || 'it holds no other model';
}

/** Whether an option speaks of the very rows of the given data, as a vector of groups does. */
function namesRows(model: Model): boolean {
  const isPerRow = (part: object, [name, value]: Child): boolean =>
    structInfoOf(part)?.params[name]?.isPerRow?.(value) ?? false;
  return fcollect(model).some((part) => children(part).some((child) => isPerRow(part, child)));
}

const groupsStayWhole: Check = {
  name: 'no group is on both sides of an inner split',
  appliesTo: (subject) =>
    namesRows(subject.model) ? 'its options name rows' : ifComposite(subject),
  async run(subject) {
    const { main } = subject.samples;
    const nRows = nRowsOf(main.X);
    // The copies are scattered, so that a split of rows by any pattern is sure to part some.
    const groups = new Random(DEFAULT_SEED, 'groups')
      .permutation(GROUP_SIZE * nRows)
      .map((row) => row % nRows);
    // Networks and models that train machines of their own may be older than the data's groups.
    const mustPassGroups = subject.isWrapper && !networkOf(subject.model);
    const problems: string[] = [];
    const spy: Spy = {
      onFit({ model, data }) {
        if (!data.groups && mustPassGroups) {
          problems.push(`${model} trained on rows that had lost their groups.`);
        }
      },
      onPredict({ model, rowsByKey }, X) {
        if (rowKeys(X).some((key) => (rowsByKey.get(key)?.length ?? GROUP_SIZE) < GROUP_SIZE)) {
          problems.push(`${model} was tested on a group that it had partly trained on.`);
        }
      },
    };
    await subject.train(
      { ...withRows(main, 'groups', groups), groups },
      withSpy(subject.model, spy),
    );
    const fix = 'Split with context.folds, and choose rows with context.take.';
    demand(problems.length === 0, `${problems[0]} ${fix}`);
  },
};

/** A target as one number a row: itself, or whether it is the class of this code. */
function targetNumbers(y: Data | undefined, code = 0): Float64Array | undefined {
  if (y instanceof Categorical) {
    return Float64Array.from(y.codes, (own) => Number(own === code));
  }
  return y && !(y instanceof Table) ? numbersIn(y) : undefined;
}

/** `values`, with its own `truth` for each row of `X` that the model trained on. */
function memorised(
  seen: SeenRows,
  X: Data,
  values: Float64Array,
  truth: Float64Array,
): Float64Array {
  const rows = rowKeys(X).map((key) => seen.rowsByKey.get(key)?.[0]);
  return values.map((value, row) => (rows[row] === undefined ? value : truth[rows[row]]));
}

/** Makes each model overfit completely, so that using it on its training rows gives the target away. */
const MEMORISING: Spy = {
  onPredict(seen, X, yhat) {
    const { y } = seen.data;
    if (yhat instanceof UnivariateFiniteVector && y instanceof Categorical) {
      const columns = yhat.levels.map((level, code) =>
        memorised(seen, X, yhat.pdf(level), targetNumbers(y, code)!),
      );
      const probabilities = yhat.probabilities.map(
        (_, at) => columns[at % columns.length][Math.floor(at / columns.length)],
      );
      return new UnivariateFiniteVector(probabilities, yhat);
    }
    const truth = targetNumbers(y);
    return truth && isFloat64Array(yhat) ? memorised(seen, X, yhat, truth) : undefined;
  },
  onTransform(seen, X, output) {
    const truth = targetNumbers(seen.data.y);
    if (!truth || !(output instanceof Table)) {
      return undefined;
    }
    const columns = output
      .columns()
      .map((column) => (isFloat64Array(column) ? memorised(seen, X, column, truth) : column));
    return new Table(output.names, columns);
  },
};

/** The name of a column of `X` that repeats the target, if there is one. */
function findTargetColumn(X: Data, y: Data | undefined): string | undefined {
  const truth = targetNumbers(y);
  if (!truth || truth.length < LEAST_ROWS || new Set(truth).size < 2 || !(X instanceof Table)) {
    return undefined;
  }
  return X.names.find((_, j) => sameItems(numbersIn(X.columnAt(j)) ?? [], truth));
}

const targetStaysOut: Check = {
  name: "a row's own target never reaches its features",
  appliesTo: (subject) => (subject.samples.main.y ? ifComposite(subject) : 'it takes no target'),
  async run(subject) {
    const { X, y: given } = subject.samples.complete;
    // Shuffled, the target is noise, which no honest prediction can equal.
    const y = viewRows(given!, new Random(DEFAULT_SEED, 'noise').permutation(nRowsOf(X)));
    const problems: string[] = [];
    const look = (taker: string, features: Data, target: Data | undefined): void => {
      const column = findTargetColumn(features, target);
      problems.push(...(column === undefined ? [] : [`${taker} trains on the column '${column}'`]));
    };
    const spy: Spy = { ...MEMORISING, onFit: ({ model, data }) => look(model, data.X, data.y) };
    const training = await subject.train({ X, y }, withSpy(subject.model, spy));
    if (subject.has('transform')) {
      look('A later step', trainingOutput(training), y);
    }
    const cause =
      'which a model made for rows that it had trained on. Predict on the test rows of context.folds.';
    demand(problems.length === 0, `${problems[0]}, ${cause}`);
  },
};

const threadsEqualSerial: Check = {
  name: 'threads equal a serial run, also on a refit',
  appliesTo: ifComposite,
  async run(subject) {
    const { model, samples } = subject;
    const [change] = tunableChanges(model);
    const longer = withMoreIterations(model) ?? model;
    const changed = change ? withPaths(longer, { [change.path]: change.value }) : longer;
    const outcomes = async (acceleration: Acceleration): Promise<unknown> => {
      const context = subject.context.with({ acceleration });
      const first = await train(model, trainingCopy(samples.main), context);
      const fit = subject.behaviour(first.fit);
      // The new value may not suit this data. Then both must refuse it.
      const refit = await train(changed, first.given, context, first).then(
        (next) => subject.behaviour(next.fit),
        messageOf,
      );
      return { fit, refit };
    };
    demandSame('On threads', await outcomes('threads'), await outcomes('serial'), 0);
  },
};

/** Checks of wrappers, pipelines and networks. */
export const COMPOSITE_CHECKS: readonly Check[] = [
  groupsStayWhole,
  targetStaysOut,
  threadsEqualSerial,
];
