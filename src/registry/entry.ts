import type { Declaration, Operation, Traits } from '../core/declaration.js';
import { LOCAL } from '../core/packages.js';
import type { Param, TuningHint } from '../core/param.js';
import { declaredTraits, isSupervised } from '../core/traits.js';
import { Finite, Missing } from '../scitypes/hierarchy.js';
import type { Form } from '../scitypes/form.js';
import { elementsAllowed, isSubtype, type Scitype, scitypeOfForm } from '../scitypes/scitype.js';
import { formatGrid, formatValue, printAs } from '../support/format.js';

/** One option of a model, as the registry describes it. */
export interface HyperparameterInfo {
  readonly name: string;
  /** The allowed values, in words. */
  readonly type: string;
  /** The default as it is printed, or null if the option is required. */
  readonly default: string | null;
  readonly doc: string;
  /** What tuning tries when it is given no ranges. */
  readonly tune?: TuningHint;
}

/** What the registry knows of a model type without loading its code. */
export interface ModelEntry {
  readonly name: string;
  readonly packageName: string;
  readonly packageLicense: string | null;
  readonly packageUrl: string | null;
  readonly doc: string;
  readonly kind: Traits['kind'];
  readonly predictionType: Traits['predictionType'];
  readonly isSupervised: boolean;
  readonly isWrapper: boolean;
  readonly inputScitype: Scitype;
  readonly targetScitype: Scitype;
  readonly outputScitype: Scitype;
  readonly targetInFit: boolean;
  readonly supportsWeights: boolean;
  readonly supportsClassWeights: boolean;
  readonly supportsMissing: boolean;
  readonly supportsInfinity: boolean;
  readonly isScaleSensitive: boolean;
  readonly needsNonNegative: boolean;
  readonly needsNonNegativeTarget: boolean;
  readonly iterationParameter: string | null;
  readonly operations: readonly Operation[];
  readonly tags: readonly string[];
  /** The names of its options. */
  readonly hyperparameters: readonly string[];
  /** The type, default and meaning of each. */
  readonly hyperparameterInfo: readonly HyperparameterInfo[];
}

type Derived = 'isSupervised' | 'supportsClassWeights' | 'supportsMissing' | 'hyperparameters';
type Scitypes = 'inputScitype' | 'targetScitype' | 'outputScitype';

/** An entry as the generated registry stores it: plain data, with nothing that can be derived. */
export type StoredEntry = Omit<ModelEntry, Derived | Scitypes> & Readonly<Record<Scitypes, Form>>;

function describeParam([name, declared]: [string, Param]): HyperparameterInfo {
  const { type, doc, tune, required } = declared;
  const printed = required ? null : formatValue(declared.default);
  return { name, type, default: printed, doc, ...(tune && { tune }) };
}

/** The registry's record of a declaration, or with its `traits` that of an instance. */
export function storedEntry(
  declaration: Declaration,
  traits = declaredTraits(declaration),
): StoredEntry {
  const owner = declaration.package ?? LOCAL;
  return {
    name: declaration.name,
    packageName: owner.name,
    packageLicense: owner.license ?? null,
    packageUrl: owner.url ?? null,
    doc: declaration.doc,
    kind: traits.kind,
    predictionType: traits.predictionType,
    isWrapper: declaration.isWrapper ?? false,
    inputScitype: traits.input.form,
    targetScitype: traits.target.form,
    outputScitype: traits.output.form,
    targetInFit: traits.targetInFit,
    supportsWeights: traits.supportsWeights,
    supportsInfinity: traits.supportsInfinity,
    isScaleSensitive: traits.isScaleSensitive,
    needsNonNegative: traits.needsNonNegative,
    needsNonNegativeTarget: traits.needsNonNegativeTarget,
    iterationParameter: traits.iterationParameter,
    operations: traits.operations,
    tags: traits.tags,
    hyperparameterInfo: Object.entries(declaration.params).map(describeParam),
  };
}

function formatEntry(entry: ModelEntry): string {
  const traits = Object.entries(entry).filter(([key]) => !/^(doc|hyperparameterInfo)$/.test(key));
  const format = (value: unknown): string =>
    Array.isArray(value) ? value.join(', ') : String(value);
  const cells = traits.map(([key, value]) => [key, format(value)]);
  return formatGrid(['trait', 'value'], cells);
}

function takesMissing(input: Scitype): boolean {
  const elements = elementsAllowed(input, 'table') ?? elementsAllowed(input, 'vector');
  return elements !== undefined && isSubtype(Missing, elements);
}

function takesClasses(target: Scitype): boolean {
  const elements = elementsAllowed(target, 'vector');
  return elements !== undefined && isSubtype(Finite(2), elements);
}

/** The entry that users see for a stored one. */
export function toEntry(stored: StoredEntry): ModelEntry {
  const inputScitype = scitypeOfForm(stored.inputScitype);
  const targetScitype = scitypeOfForm(stored.targetScitype);
  const { supportsWeights, targetInFit } = stored;
  const entry: ModelEntry = {
    ...stored,
    inputScitype,
    targetScitype,
    outputScitype: scitypeOfForm(stored.outputScitype),
    isSupervised: isSupervised(stored.kind),
    supportsClassWeights: supportsWeights && targetInFit && takesClasses(targetScitype),
    supportsMissing: takesMissing(inputScitype),
    hyperparameters: stored.hyperparameterInfo.map(({ name }) => name),
  };
  return Object.freeze(printAs(entry, () => formatEntry(entry)));
}

/** Whether `value` is a registry entry. */
export function isEntry(value: unknown): value is ModelEntry {
  return typeof (value as Partial<ModelEntry> | null)?.packageName === 'string';
}

/** The id of an entry's codec, under which its code is found. */
export function idOf(entry: Pick<ModelEntry, 'name' | 'packageName'>): string {
  return `${entry.packageName}/${entry.name}`;
}
