import type { Model } from '../core/model.js';
import { isModel, nameOf } from '../core/traits.js';

type IsCapital<Letter extends string> = Letter extends Lowercase<Letter> ? false : true;
type IsSmall<Letter extends string> = Letter extends Uppercase<Letter> ? false : true;

/** {@link camelCase}, for the compiler. */
type CamelCase<Name extends string> = Name extends `${infer A}${infer B}${infer C}${infer Rest}`
  ? [IsCapital<B>, IsSmall<C>] extends [true, false]
    ? `${Lowercase<A>}${CamelCase<`${B}${C}${Rest}`>}`
    : Uncapitalize<Name>
  : Lowercase<Name>;

type FreeName<Name extends string, Taken, Suffixes = ['', 2, 3, 4, 5, 6]> = Suffixes extends [
  infer Suffix extends string | number,
  ...infer Later,
]
  ? `${Name}${Suffix}` extends Taken
    ? FreeName<Name, Taken, Later>
    : `${Name}${Suffix}`
  : never;

type BaseName<Step> = Step extends Model ? CamelCase<Step['~types']['name']> : 'f';

/** Steps under the names that {@link autoNamed} gives them. */
export type AutoNamed<List, Named = object> = List extends [infer Step, ...infer Later]
  ? AutoNamed<Later, Named & Record<FreeName<BaseName<Step>, keyof Named>, Step>>
  : { [K in keyof Named]: Named[K] };

/** `OneHotEncoder` gives `oneHotEncoder`, `PCA` gives `pca`, `KNNRegressor` gives `knnRegressor`. */
export function camelCase(name: string): string {
  return name.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (capitals) => capitals.toLowerCase());
}

/** The names, numbered from 2 where they would clash. */
export function numbered(names: readonly string[]): string[] {
  const taken = new Set<string>();
  for (const base of names) {
    let name = base;
    for (let suffix = 2; taken.has(name); suffix++) {
      name = base + suffix;
    }
    taken.add(name);
  }
  return [...taken];
}

/** Models under names made from their types; anything else is called `f`. */
export function autoNamed<Step>(steps: readonly Step[]): Record<string, Step> {
  const names = numbered(steps.map((step) => (isModel(step) ? camelCase(nameOf(step)) : 'f')));
  return Object.fromEntries(names.map((name, i) => [name, steps[i]]));
}
