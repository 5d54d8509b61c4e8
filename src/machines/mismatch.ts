import type { Traits } from '../core/declaration.js';
import type { Profile } from '../data/columns/profile.js';
import { type Data, profilesOf } from '../data/data.js';
import { Table } from '../data/tables/table.js';
import {
  Continuous,
  Count,
  Finite,
  Infinite,
  Missing,
  Multiclass,
  OrderedFactor,
  Textual,
  Unknown,
} from '../scitypes/hierarchy.js';
import { elementsAllowed, isSubtype, type Scitype } from '../scitypes/scitype.js';
import { MltsError } from '../support/errors.js';
import { formatList, formatValue } from '../support/format.js';

/** One reason why a model cannot take some data, with its fix. */
export interface Mismatch {
  readonly code: 'SCITYPE_MISMATCH' | 'MISSING_VALUES' | 'NON_FINITE_VALUES';
  readonly reason: string;
}

type Role = 'X' | 'y';

/** A column that fails a check. A lone vector has no name. */
interface Offender {
  readonly name: string | undefined;
  readonly profile: Profile;
}

function subject(role: Role, offenders: readonly Offender[]): string {
  const [{ name }, ...others] = offenders;
  if (name === undefined) {
    return role === 'y' ? 'The target' : 'The input';
  }
  const noun = role === 'y' ? 'Target column' : 'Column';
  const names = others.map((other) => other.name);
  return `${noun} ${formatValue(name)}${others.length > 0 ? ` (like ${formatList(names)})` : ''}`;
}

/** The scitype that a coercion could give a column so that it is allowed. */
function coercionTarget(found: Scitype, allowed: Scitype): Scitype | undefined {
  const numbers = isSubtype(found, Infinite) ? [Continuous, Count] : [];
  const takes = (type: Scitype): boolean =>
    isSubtype(isSubtype(type, Finite) ? (type as typeof Finite)(2) : type, allowed);
  return [...numbers, Multiclass, OrderedFactor, Continuous, Count, Textual].find(takes);
}

function typeFix(role: Role, { name, profile }: Offender, allowed: Scitype): string {
  const found = profile.element;
  const goal = coercionTarget(found, allowed);
  const isClasses = isSubtype(found, Finite);
  if (isClasses && goal && isSubtype(goal, Finite) && !isSubtype(goal, allowed)) {
    return 'Choose a model that takes this many classes: see models(matching(X, y)).';
  }
  if (name === undefined) {
    const search = 'find a model with models(matching(X, y))';
    return goal ? `Use coerce(${role}, ${goal}), or ${search}.` : `Convert it, or ${search}.`;
  }
  const drop = `${role}.drop([${formatValue(name)}])`;
  const coerce = (type: Scitype): string => `coerce(${role}, { ${formatValue(name)}: ${type} })`;
  // ContinuousEncoder would drop the text that such a model is there for.
  const encoderName = isSubtype(Textual, allowed) ? 'OneHotEncoder' : 'ContinuousEncoder';
  const encoder = `put new ${encoderName}() before the model in a pipeline`;
  if (goal === Continuous && isClasses) {
    return `To encode it, ${encoder}.`;
  }
  if (goal === Continuous && found === Textual) {
    return `If it holds classes, use ${coerce(Multiclass)} and ${encoder}; else use ${drop}.`;
  }
  return goal ? `Use ${coerce(goal)}, or ${drop}.` : `Use ${drop}.`;
}

function wrongTypes(role: Role, columns: readonly Offender[], allowed: Scitype): Mismatch[] {
  const found = new Set(columns.map(({ profile }) => profile.element));
  const refused = [...found].filter((type) => !isSubtype(type, allowed));
  return [...new Set(refused.map(family))].map((name) => {
    const isRefused = (type: Scitype): boolean => refused.includes(type) && family(type) === name;
    const offenders = columns.filter(({ profile }) => isRefused(profile.element));
    const { element } = offenders[0].profile;
    const reason =
      `${subject(role, offenders)} has the scitype ${element}, but the model takes ${allowed}. ` +
      typeFix(role, offenders[0], allowed);
    return { code: 'SCITYPE_MISMATCH', reason };
  });
}

/** Columns that differ only in their number of levels are reported together. */
function family(type: Scitype): string {
  return isSubtype(type, Finite) ? 'Finite' : String(type);
}

function missingValues(role: Role, columns: readonly Offender[]): Mismatch[] {
  const offenders = columns.filter(({ profile }) => profile.missingRow >= 0);
  if (offenders.length === 0) {
    return [];
  }
  const fix =
    role === 'X'
      ? 'Put new FillImputer() before the model in a pipeline, or leave out such rows'
      : 'Leave out such rows';
  const reason =
    `${subject(role, offenders)} has a missing value (null or NaN) in row ` +
    `${offenders[0].profile.missingRow}, and the model takes none. ${fix} with selectRows.`;
  return [{ code: 'MISSING_VALUES', reason }];
}

function infiniteValues(role: Role, columns: readonly Offender[]): Mismatch[] {
  const offenders = columns.filter(({ profile }) => profile.infiniteRow >= 0);
  if (offenders.length === 0) {
    return [];
  }
  const reason =
    `${subject(role, offenders)} has ±Infinity in row ${offenders[0].profile.infiniteRow}, and ` +
    `the model takes only finite numbers. Replace it with a finite number, or leave out the row.`;
  return [{ code: 'NON_FINITE_VALUES', reason }];
}

function wrongContainer(role: Role, data: Data, wanted: Scitype): Mismatch {
  const [found, fix] =
    data instanceof Table
      ? ['a table', `Pass one column: ${role}.column(name).`]
      : ['a vector', `Give it a name: { ${role === 'X' ? 'x' : 'y'}: values }.`];
  const reason = `${role} is ${found}, but the model takes ${wanted}. ${fix}`;
  return { code: 'SCITYPE_MISMATCH', reason };
}

function mismatches(role: Role, data: Data, wanted: Scitype, takesInfinity: boolean): Mismatch[] {
  const allowed = elementsAllowed(wanted, data instanceof Table ? 'table' : 'vector');
  if (!allowed) {
    return [wrongContainer(role, data, wanted)];
  }
  if (takesInfinity && isSubtype(Unknown, allowed)) {
    return [];
  }
  const takesMissing = isSubtype(Missing, allowed);
  const profiles = profilesOf(data);
  const suits = (profile: Profile, j: number): boolean =>
    (j > 0 && profile === profiles[j - 1]) ||
    ((takesMissing || profile.missingRow < 0) &&
      (takesInfinity || profile.infiniteRow < 0) &&
      isSubtype(profile.element, allowed));
  if (profiles.every(suits)) {
    return [];
  }
  const names = data instanceof Table ? data.names : [];
  const columns = profiles.map((profile, j) => ({ name: names[j], profile }));
  return [
    ...wrongTypes(role, columns, allowed),
    ...(takesMissing ? [] : missingValues(role, columns)),
    ...(takesInfinity ? [] : infiniteValues(role, columns)),
  ];
}

/** The traits that say which data a model takes. */
export type Requirements = Pick<Traits, 'input' | 'target' | 'supportsInfinity'>;

/** Every reason why a model with these traits cannot take `X` and `y`. Either may be left out. */
export function findMismatches(traits: Requirements, X?: Data, y?: Data): Mismatch[] {
  return [
    ...(X ? mismatches('X', X, traits.input, traits.supportsInfinity) : []),
    ...(y ? mismatches('y', y, traits.target, false) : []),
  ];
}

/** Throws with every reason why the model called `name` cannot take `X` and `y`. */
export function checkMatch(name: string, traits: Requirements, X?: Data, y?: Data): void {
  const found = findMismatches(traits, X, y);
  if (found.length > 0) {
    const reasons = found.map(({ reason }) => reason).join('\n');
    throw new MltsError(found[0].code, `${name} cannot take this data. ${reasons}`);
  }
}
