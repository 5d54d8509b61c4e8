import { invalidOption } from '../support/options.js';
import { type AtomName, type Form, unionForm } from './form.js';
import { type Scitype, scitypeOfForm } from './scitype.js';

/** A scitype that can also be called, to narrow it to one size: `Multiclass`, `Multiclass(3)`. */
export type SizedScitype<Tag extends string, Sizes extends number[]> = Scitype<Tag> &
  ((...sizes: Sizes) => Scitype<Tag>);

function formOf(names: readonly AtomName[], sizes: readonly number[] = []): Form {
  return unionForm(names.map((name) => ({ kind: 'atom', name, sizes })));
}

function plain<Tag extends string>(...names: AtomName[]): Scitype<Tag> {
  return scitypeOfForm(formOf(names));
}

function sized<Tag extends string, Sizes extends number[]>(
  nSizes: Sizes['length'],
  ...names: AtomName[]
): SizedScitype<Tag, Sizes> {
  const narrow = (...sizes: Sizes): Scitype<Tag> => {
    if (sizes.length !== nSizes || !sizes.every((size) => Number.isInteger(size) && size >= 0)) {
      const wanted = nSizes === 1 ? 'one whole number' : 'a whole width and height';
      throw invalidOption(String(narrow), 'the size', wanted, sizes);
    }
    return scitypeOfForm(formOf(names, sizes));
  };
  return scitypeOfForm(formOf(names), narrow) as SizedScitype<Tag, Sizes>;
}

type Levels = [nLevels: number];
type Pixels = [width: number, height: number];

/** Real numbers. */
export const Continuous = plain<'continuous'>('Continuous');
/** Whole numbers. */
export const Count = plain<'count'>('Count');
/** `Continuous` or `Count`. */
export const Infinite = plain<'continuous' | 'count'>('Continuous', 'Count');
/** Classes with no order. */
export const Multiclass = sized<'finite', Levels>(1, 'Multiclass');
/** Classes in an order. Of two, the second is the positive one. */
export const OrderedFactor = sized<'finite', Levels>(1, 'OrderedFactor');
/** `Multiclass` or `OrderedFactor`. */
export const Finite = sized<'finite', Levels>(1, 'Multiclass', 'OrderedFactor');
/** Free text. */
export const Textual = plain<'text'>('Textual');
/** Points in time. */
export const ScientificDateTime = plain<'date'>('ScientificDateTime');
/** Images with one channel. */
export const GrayImage = sized<'image', Pixels>(2, 'GrayImage');
/** Images with three channels. */
export const ColorImage = sized<'image', Pixels>(2, 'ColorImage');
/** `null`, `undefined` or `NaN`. */
export const Missing = plain<never>('Missing');
/** Anything at all; also the scitype of values that mlts does not recognise. */
export const Unknown = plain<'unknown'>('Unknown');
