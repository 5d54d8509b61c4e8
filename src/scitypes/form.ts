/** The structure of a scitype, as plain data. */
export type Form =
  | { readonly kind: 'atom'; readonly name: AtomName; readonly sizes: readonly number[] }
  | { readonly kind: 'union' | 'tuple'; readonly members: readonly Form[] }
  | { readonly kind: 'vector' | 'matrix' | 'table'; readonly element: Form };

/** The scitypes that have no subtypes but their sized forms. */
export type AtomName =
  | 'Continuous'
  | 'Count'
  | 'Multiclass'
  | 'OrderedFactor'
  | 'Textual'
  | 'ScientificDateTime'
  | 'GrayImage'
  | 'ColorImage'
  | 'Missing'
  | 'Unknown';

const ATOM_ORDER: readonly string[] = [
  'Continuous',
  'Count',
  'Multiclass',
  'OrderedFactor',
  'Textual',
  'ScientificDateTime',
  'GrayImage',
  'ColorImage',
  'Missing',
];

/** Unions that print under one name. */
const FAMILIES: readonly (readonly [string, AtomName, AtomName])[] = [
  ['Infinite', 'Continuous', 'Count'],
  ['Finite', 'Multiclass', 'OrderedFactor'],
  ['Image', 'GrayImage', 'ColorImage'],
];

const CONTAINER_NAMES = { vector: 'Vector', matrix: 'Matrix', table: 'Table' };

/** The alternatives of a union, or the form alone. */
export function alternatives(form: Form): readonly Form[] {
  return form.kind === 'union' ? form.members : [form];
}

/** Whether every value of form `a` is also one of form `b`. */
export function isSubform(a: Form, b: Form): boolean {
  if (a.kind === 'union') {
    return a.members.every((member) => isSubform(member, b));
  }
  switch (b.kind) {
    case 'union':
      return b.members.some((member) => isSubform(a, member));
    case 'atom':
      return (
        b.name === 'Unknown' ||
        (a.kind === 'atom' && a.name === b.name && b.sizes.every((size, i) => size === a.sizes[i]))
      );
    case 'tuple':
      return (
        a.kind === 'tuple' &&
        a.members.length === b.members.length &&
        a.members.every((member, i) => isSubform(member, b.members[i]))
      );
    default:
      return a.kind === b.kind && isSubform(a.element, b.element);
  }
}

function rank(form: Form): number {
  return form.kind === 'atom' ? ATOM_ORDER.indexOf(form.name) : ATOM_ORDER.length;
}

function compareForms(a: Form, b: Form): number {
  // Shorter first puts sizes in numeric order, and spares start-up the loading of a collator.
  const [left, right] = [formatForm(a), formatForm(b)];
  return (
    rank(a) - rank(b) || left.length - right.length || Number(left > right) - Number(left < right)
  );
}

/** The union in its one canonical form: flat, ordered, and with no member that another covers. */
export function unionForm(forms: readonly Form[]): Form {
  const distinct = [
    ...new Map(forms.flatMap(alternatives).map((f) => [formatForm(f), f])).values(),
  ];
  const members = distinct
    .filter((form) => !distinct.some((other) => other !== form && isSubform(form, other)))
    .sort(compareForms);
  return members.length === 1 ? members[0] : { kind: 'union', members };
}

function formatUnion(members: readonly Form[]): string {
  let names = members.map(formatForm);
  for (const [family, first, second] of FAMILIES) {
    for (const name of names.filter((candidate) => candidate.startsWith(first))) {
      const sizes = name.slice(first.length);
      if (names.includes(second + sizes)) {
        names = names.filter((other) => other !== second + sizes);
        names[names.indexOf(name)] = family + sizes;
      }
    }
  }
  return names.join(' | ') || 'Nothing';
}

/** `Continuous`, `Multiclass(3)`, `Table(Infinite | Missing)`. */
export function formatForm(form: Form): string {
  switch (form.kind) {
    case 'atom':
      return form.sizes.length > 0 ? `${form.name}(${form.sizes.join(', ')})` : form.name;
    case 'union':
      return formatUnion(form.members);
    case 'tuple':
      return `Tuple(${form.members.map(formatForm).join(', ')})`;
    default:
      return `${CONTAINER_NAMES[form.kind]}(${formatForm(form.element)})`;
  }
}
