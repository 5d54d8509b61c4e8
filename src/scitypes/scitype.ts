import { attachCodec, type Codec, codecOf } from '../support/codec.js';
import { MltsError } from '../support/errors.js';
import { formatValue, printAs } from '../support/format.js';
import { cached } from '../support/values.js';
import { alternatives, type Form, formatForm, isSubform, unionForm } from './form.js';

/**
 * A scientific type: what data means, apart from how it is stored. Equal scitypes are one object.
 * `Tag` tells the compiler which representation goes with it.
 */
export interface Scitype<Tag extends string = string> {
  /** The structure, as plain data. */
  readonly form: Form;
  /** Exists only for the compiler. */
  readonly '~tag'?: Tag;
  toString(): string;
}

const interned = new Map<string, Scitype>();

const codec: Codec<Scitype, Form> = {
  id: 'mlts/Scitype',
  bundled: true,
  pack: (scitype) => scitype.form,
  unpack: (form) => scitypeOfForm(form),
};

/** The one scitype of this form. When it is first made, it is made out of `body`. */
export function scitypeOfForm<Tag extends string>(form: Form, body: object = {}): Scitype<Tag> {
  const name = formatForm(form);
  return cached(interned, name, () => {
    attachCodec(body, codec);
    Object.defineProperty(body, 'toJSON', { value: () => name });
    return Object.freeze(printAs(Object.assign(body, { form }), () => name));
  }) as Scitype<Tag>;
}

/** Whether `value` is a scitype. */
export function isScitype(value: unknown): value is Scitype {
  return codecOf(value) === codec;
}

function formOf(value: Scitype): Form {
  if (value?.form === undefined) {
    const message =
      `Expected a scitype, but found ${formatValue(value)}. ` +
      `Import one from 'mlts', such as Continuous or Multiclass.`;
    throw new MltsError('INVALID_OPTION', message);
  }
  return value.form;
}

type TagOf<S> = S extends Scitype<infer Tag> ? Tag : never;

/** The scitype of values that have any of these scitypes. */
export function union<S extends Scitype[]>(...members: S): Scitype<TagOf<S[number]>> {
  return scitypeOfForm(unionForm(members.map(formOf)));
}

/** A vector whose every element has one of these scitypes. */
export function vectorOf<S extends Scitype[]>(
  ...elements: S
): Scitype<`vector:${TagOf<S[number]>}`> {
  return scitypeOfForm({ kind: 'vector', element: union(...elements).form });
}

/** A matrix whose every element has one of these scitypes. */
export function matrixOf(...elements: Scitype[]): Scitype<'matrix'> {
  return scitypeOfForm({ kind: 'matrix', element: union(...elements).form });
}

/** A table whose every cell has one of these scitypes. */
export function tableOf(...elements: Scitype[]): Scitype<'table'> {
  return scitypeOfForm({ kind: 'table', element: union(...elements).form });
}

/** A fixed list whose items have these scitypes, in order. */
export function tupleOf(...members: Scitype[]): Scitype<'tuple'> {
  return scitypeOfForm({ kind: 'tuple', members: members.map(formOf) });
}

// Every prediction is checked, even of one row, so these answers are remembered.
const subtypings = new Map<Scitype, Map<Scitype, boolean>>();
const allowedElements = { table: new Map<Scitype, Scitype>(), vector: new Map<Scitype, Scitype>() };

/** Whether every value of scitype `a` also has scitype `b`. */
export function isSubtype(a: Scitype, b: Scitype): boolean {
  const known = subtypings.get(a)?.get(b);
  if (known !== undefined) {
    return known;
  }
  const answer = isSubform(formOf(a), formOf(b));
  cached(subtypings, a, () => new Map()).set(b, answer);
  return answer;
}

/** What `wanted` allows in the cells of a table or vector; undefined if it takes no such thing. */
export function elementsAllowed(
  wanted: Scitype,
  container: 'table' | 'vector',
): Scitype | undefined {
  if (wanted.form.kind === 'atom' && wanted.form.name === 'Unknown') {
    return wanted;
  }
  return cached<Scitype, Scitype | undefined>(allowedElements[container], wanted, () => {
    const elements = alternatives(wanted.form).flatMap((form) =>
      form.kind === container ? [form.element] : [],
    );
    return elements.length > 0 ? scitypeOfForm(unionForm(elements)) : undefined;
  });
}
