// To see what a composite does with its inner models, each is replaced by a copy that reports to a
// spy. The copy has the same class and options, so that paths and validation still work.
import type { FitData, LearnerDeclaration } from '../core/declaration.js';
import type { Model, Prediction } from '../core/model.js';
import { STRUCT_INFO } from '../core/struct-info.js';
import { declarationOf, isModel } from '../core/traits.js';
import { clone, fcollect } from '../core/walk.js';
import { type Data, nRowsOf } from '../data/data.js';
import { positionsByKey } from '../data/rows/row-facts.js';
import { Table } from '../data/tables/table.js';

/** The rows that one inner model trained on. */
export interface SeenRows {
  readonly model: string;
  readonly data: FitData;
  /** Its rows by {@link rowKeys}. */
  readonly rowsByKey: ReadonlyMap<string, readonly number[]>;
}

/** What watches the inner models. An operation's result is replaced by what it returns, if anything. */
export interface Spy {
  onFit?(seen: SeenRows): void;
  onPredict?(seen: SeenRows, X: Data, yhat: Prediction): Prediction | void;
  /** Only for a transformer that gives its training rows values of their own. */
  onTransform?(seen: SeenRows, X: Data, output: Data): Data | void;
}

/** For each row, text that is the same for rows with equal features. */
export function rowKeys(X: Data): string[] {
  const columns = X instanceof Table ? X.columns() : [X];
  return Array.from({ length: nRowsOf(X) }, (_, row) =>
    JSON.stringify(columns.map((column) => column.at(row))),
  );
}

function seenRows(model: string, data: FitData): SeenRows {
  const keys = rowKeys(data.X);
  const groups = positionsByKey(keys.length, (row) => keys[row]);
  return { model, data, rowsByKey: new Map(groups.map((rows) => [keys[rows[0]], rows])) };
}

function watched(declaration: LearnerDeclaration, spy: Spy): LearnerDeclaration {
  const fits = new Map<unknown, { seen: SeenRows; isCrossFitted: boolean }>();
  const { name, predict, transform } = declaration as Required<LearnerDeclaration>;
  const operations: Partial<LearnerDeclaration> = {
    predict(fitted, X, context) {
      const yhat = predict(fitted, X, context);
      const known = fits.get(fitted);
      return (known && spy.onPredict?.(known.seen, X, yhat)) ?? yhat;
    },
    transform(fitted, X, context) {
      const output = transform(fitted, X, context);
      const known = fits.get(fitted);
      return (known?.isCrossFitted && spy.onTransform?.(known.seen, X, output)) || output;
    },
  };
  return {
    ...declaration,
    ...Object.fromEntries(
      Object.entries(operations).filter(([operation]) => operation in declaration),
    ),
    update: undefined,
    async fit(model, data, context) {
      const seen = seenRows(name, data);
      spy.onFit?.(seen);
      const result = await declaration.fit(model, data, context);
      // Fits are told apart by identity, which a bare number does not have.
      if (Object(result.fitted) === result.fitted) {
        fits.set(result.fitted, { seen, isCrossFitted: result.trainingOutput !== undefined });
      }
      return result;
    },
  };
}

/** Whether a model learns by itself, and holds no other. */
function isLeaf(part: object): part is Model {
  return (
    isModel(part) &&
    declarationOf(part).kind !== 'static' &&
    fcollect(part).filter(isModel).length === 1
  );
}

/** The models inside `model` that learn by themselves. */
export function innerModels(model: Model): Model[] {
  return fcollect(model).slice(1).filter(isLeaf);
}

/** A copy of a composite whose inner models report to `spy`. */
export function withSpy(model: Model, spy: Spy): Model {
  const copy = clone(model);
  for (const leaf of innerModels(copy)) {
    const value = watched(declarationOf(leaf) as LearnerDeclaration, spy);
    const prototype = Object.getPrototypeOf(leaf) as object;
    Object.setPrototypeOf(leaf, Object.create(prototype, { [STRUCT_INFO]: { value } }) as object);
  }
  return copy;
}
