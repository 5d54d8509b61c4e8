import type { Traits } from '../../core/declaration.js';
import type { FittedParamsOf, Model, ReportOf } from '../../core/model.js';
import { MLTS } from '../../core/packages.js';
import { param, type Values } from '../../core/param.js';
import { declarationOf, declaredTraits, nameOf, traitsOf } from '../../core/traits.js';
import { type Data, toData } from '../../data/data.js';
import { Table } from '../../data/tables/table.js';
import { type TrainingData, withFeatures } from '../../data/training-data.js';
import { trainingOutput } from '../../machines/cross-fitting.js';
import type { Fit } from '../../machines/fit.js';
import { fittedParamsOf, inverseTransformWith, transformWith } from '../../machines/operations.js';
import { checkTrainingData } from '../../machines/read-data.js';
import { Unknown } from '../../scitypes/hierarchy.js';
import { elementsAllowed, tableOf } from '../../scitypes/scitype.js';
import { locating, MltsError } from '../../support/errors.js';
import { defineWrapper } from '../../wrapping/define-wrapper.js';
import {
  membersOf,
  type MembersOf,
  type Named,
  sharedScitype,
  type WithMembers,
} from '../../wrapping/members.js';
import { usableBy } from '../../wrapping/train-members.js';
import type { InnerJob, WrapperContext } from '../../wrapping/wrapper-context.js';
import type { WrapperFit } from '../../wrapping/wrapper-declaration.js';
import { aColumnPart, chosenColumns, type ColumnPart } from './column-part.js';
import { type Block, joinColumns } from './join-columns.js';

const PARAMS = {
  remainder: param.choice({
    values: ['keep', 'drop'],
    default: 'keep',
    doc: 'What becomes of the columns that no part chose. Kept ones come last.',
  }),
  acceleration: param.acceleration(),
};

type Fields = Values<typeof PARAMS>;

/** The columns of one fit: all those of a part, or one of them for a transformer of vectors. */
interface Slot {
  readonly part: string;
  readonly features: readonly string[];
  readonly isVector: boolean;
}

interface Piece extends Slot {
  readonly fit: Fit;
  readonly outputs: readonly string[];
}

interface Fitted {
  readonly pieces: readonly Piece[];
  /** The columns that pass unchanged. */
  readonly remainder: readonly string[];
  /** All the columns of training, in order. */
  readonly features: readonly string[];
}

function partsOf(fields: Fields): Named<ColumnPart> {
  return membersOf<ColumnPart>(fields, PARAMS);
}

function columnTraits(fields: Fields): Partial<Traits> {
  const all = Object.values(partsOf(fields)).map(({ transformer }) => traitsOf(transformer));
  const targets = all.filter(({ targetInFit }) => targetInFit).map(({ target }) => target);
  const isUndone =
    fields.remainder === 'keep' &&
    all.every(({ operations }) => operations.includes('inverseTransform'));
  return {
    ...declaredTraits(declarationOf(fields)),
    target: targets.length > 0 ? sharedScitype(targets) : Unknown,
    targetInFit: targets.length > 0,
    supportsWeights: all.some(({ supportsWeights }) => supportsWeights),
    unseenLevels: all.some(({ unseenLevels }) => unseenLevels === 'handled') ? 'handled' : 'passed',
    operations: isUndone ? ['transform', 'inverseTransform'] : ['transform'],
  };
}

function inPart<T>(part: string, work: () => T): T {
  return locating(`Part '${part}'`, work);
}

function slotsOf(part: string, { features, transformer }: ColumnPart, X: Table): Slot[] {
  const names = inPart(part, () => chosenColumns(features, X));
  const isVector = !elementsAllowed(traitsOf(transformer).input, 'table');
  const groups = isVector || names.length === 0 ? names.map((name) => [name]) : [names];
  return groups.map((group) => ({ part, features: group, isVector }));
}

function inputOf({ features, isVector }: Slot, X: Table): Data {
  return isVector ? X.column(features[0]) : X.select(features);
}

function blockOf({ part, features }: Slot, output: Data): Block {
  const table = output instanceof Table ? output : new Table([features[0]], [output]);
  return { source: `part '${part}'`, table };
}

function withRemainder(blocks: readonly Block[], remainder: readonly string[], X: Table): Table {
  const rest =
    remainder.length > 0 ? [{ source: 'the remainder', table: X.select(remainder) }] : [];
  return joinColumns([...blocks, ...rest], X);
}

function jobFor(slot: Slot, model: Model, given: TrainingData, context: WrapperContext): InnerJob {
  const name = slot.isVector ? `${slot.part}.${slot.features[0]}` : slot.part;
  const X = context.remember(name, [slot], () => inputOf(slot, given.X as Table));
  const data = usableBy(
    model,
    withFeatures(given, X, (all) => inputOf(slot, all as Table)),
  );
  inPart(slot.part, () => checkTrainingData(nameOf(model), traitsOf(model), data));
  return { name, model, data };
}

/** Something of each fit by part, and for a transformer of vectors by column within that. */
function byPart({ pieces }: Fitted, view: (fit: Fit) => unknown): Named<unknown> {
  const views = new Map<string, unknown>();
  for (const { part, features, isVector, fit } of pieces) {
    const others = views.get(part) as object | undefined;
    views.set(part, isVector ? { ...others, [features[0]]: view(fit) } : view(fit));
  }
  return Object.fromEntries(views);
}

async function trainParts(
  fields: Fields,
  data: TrainingData,
  context: WrapperContext,
): Promise<WrapperFit<Fitted, Named<unknown>>> {
  const X = data.X as Table;
  const parts = partsOf(fields);
  const slots = Object.entries(parts).flatMap(([name, part]) => slotsOf(name, part, X));
  const chosen = new Set(slots.flatMap(({ features }) => features));
  const remainder = X.names.filter((name) => fields.remainder === 'keep' && !chosen.has(name));
  if (slots.length + remainder.length === 0) {
    const message =
      "ColumnTransformer: no part chose a column. Check them, or use remainder: 'keep'.";
    throw new MltsError('EMPTY_DATA', message);
  }
  const jobs = slots.map((slot) => jobFor(slot, parts[slot.part].transformer, data, context));
  const fits = await context.trainAll(jobs, 'parts');
  const blocks = slots.map((slot, k) =>
    inPart(slot.part, () => blockOf(slot, trainingOutput(context.trainingOf(fits[k])!))),
  );
  const pieces = slots.map((slot, k) => ({
    ...slot,
    fit: fits[k],
    outputs: blocks[k].table.names,
  }));
  const output = withRemainder(blocks, remainder, X);
  const fitted = { pieces, remainder, features: X.names };
  return {
    fitted,
    report: byPart(fitted, ({ report }) => report),
    deferredOutput: () => output,
  };
}

function transformParts({ pieces, remainder }: Fitted, X: Table): Table {
  const blocks = pieces.map((piece) =>
    inPart(piece.part, () =>
      blockOf(piece, toData(transformWith(piece.fit, inputOf(piece, X), { passUnseen: true }))),
    ),
  );
  return withRemainder(blocks, remainder, X);
}

function restoreParts({ pieces, remainder, features }: Fitted, output: Table): Table {
  const restored = new Set<string>();
  const blocks = pieces.map((piece) => {
    const { part, fit, outputs } = piece;
    const isVector = fit.output ? !fit.output.names : piece.isVector;
    const own = inputOf({ part, features: outputs, isVector }, output);
    const { source, table } = blockOf(
      piece,
      inPart(part, () => inverseTransformWith(fit, own)),
    );
    // A column that went to two parts comes back from the first.
    const names = table.names.filter((name) => !restored.has(name));
    names.forEach((name) => restored.add(name));
    return { source, table: table.select(names) };
  });
  return withRemainder(blocks, remainder, output).select(features);
}

type TransformerOf<Part> = Part extends { transformer: infer M extends Model } ? M : never;

/** A part that chose no column has nothing, and a transformer of vectors has one for each column. */
type OfPart<T> = T | Named<T> | undefined;

/** A transformer made of the named `Parts`. */
export type ColumnTransformer<Parts = Named<ColumnPart>> = Fields &
  Parts &
  Model<{
    name: 'ColumnTransformer';
    kind: 'unsupervised';
    prediction: never;
    output: Table;
    fittedParams: { [K in keyof Parts]: OfPart<FittedParamsOf<TransformerOf<Parts[K]>>> };
    report: { [K in keyof Parts]: OfPart<ReportOf<TransformerOf<Parts[K]>>> };
  }>;

/** Applies different transformers to different columns, and puts their results side by side. */
export const ColumnTransformer = defineWrapper({
  name: 'ColumnTransformer',
  package: MLTS,
  doc:
    'Applies different transformers to different columns, and puts their results side by side. ' +
    'Its other options are its parts, each built with `onColumns`.',
  tags: ['preprocessing'],
  kind: 'unsupervised',
  params: PARAMS,
  validate: (fields) =>
    Object.keys(partsOf(fields)).length > 0
      ? undefined
      : 'it needs at least one part, as in { scale: onColumns(Continuous, new Standardizer()) }.',
  wraps: (fields) => Object.values(partsOf(fields)).map(({ transformer }) => transformer),
  traits: columnTraits,
  fit: trainParts,
  own: {
    rest: param.of(aColumnPart, { doc: 'A part.' }),
    input: tableOf(Unknown),
    output: tableOf(Unknown),
    supportsInfinity: true,
    transform: transformParts,
    inverseTransform: (fitted, output) => restoreParts(fitted, output as Table),
    fittedParams: (fitted) => byPart(fitted, fittedParamsOf),
  },
}) as unknown as new <Options extends WithMembers<Options, Fields, ColumnPart>>(
  options: Options,
) => ColumnTransformer<MembersOf<Options, Fields>>;
