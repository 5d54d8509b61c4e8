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
} from '../../scitypes/hierarchy.js';
import { isSubtype, type Scitype, union } from '../../scitypes/scitype.js';
import { formatList } from '../../support/format.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import type { Column } from '../columns/column.js';
import { tally } from './describe.js';
import { table, type TableSource } from '../sources/sources.js';

/** A way to suggest scitypes. */
export type AutotypeRule = 'fewToFinite' | 'discreteToContinuous' | 'stringToMulticlass';

/** Options of {@link autotype}. */
export interface AutotypeOptions {
  /** Applied in order, each to the outcome of the one before. By default `['fewToFinite']`. */
  readonly rules?: readonly AutotypeRule[];
}

function fewToFinite(current: Scitype, column: Column): Scitype {
  const few = Math.max(Math.min(column.length / 10, 100), 4);
  if (isSubtype(current, Finite) || current === Unknown || tally(column).size > few) {
    return current;
  }
  return isSubtype(current, Infinite) ? OrderedFactor : Multiclass;
}

const RULES: Record<AutotypeRule, (current: Scitype, column: Column) => Scitype> = {
  fewToFinite,
  discreteToContinuous: (current) => (current === Count ? Continuous : current),
  stringToMulticlass: (current) => (current === Textual ? Multiclass : current),
};

/** Suggests scitypes for the columns that seem to have the wrong one: `coerce(t, autotype(t))`. */
export function autotype(
  source: TableSource,
  options: AutotypeOptions = {},
): Record<string, Scitype> {
  checkOptionNames('autotype', options, ['rules']);
  const rules: readonly AutotypeRule[] = options.rules ?? ['fewToFinite'];
  if (!Array.isArray(rules) || !rules.every((rule) => Object.hasOwn(RULES, rule))) {
    throw invalidOption('autotype', 'rules', `a list of ${formatList(Object.keys(RULES))}`, rules);
  }
  const steps = rules.map((rule: AutotypeRule) => RULES[rule]);
  const data = table(source);
  const changes = data.names.flatMap((name, j) => {
    const { element, missingRow } = data.profileAt(j);
    const suggested = steps.reduce((current, step) => step(current, data.columnAt(j)), element);
    const kept = missingRow < 0 ? suggested : union(suggested, Missing);
    return suggested === element ? [] : [[name, kept] as const];
  });
  return Object.fromEntries(changes);
}
