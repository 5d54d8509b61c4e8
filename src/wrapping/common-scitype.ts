import { alternatives } from '../scitypes/form.js';
import {
  elementsAllowed,
  isSubtype,
  type Scitype,
  scitypeOfForm,
  tableOf,
  vectorOf,
} from '../scitypes/scitype.js';

/** The tables, or vectors, that have every one of these scitypes; undefined if there are none. */
export function commonScitype(
  container: 'table' | 'vector',
  scitypes: readonly Scitype[],
): Scitype | undefined {
  const allowed = scitypes.map((scitype) => elementsAllowed(scitype, container));
  const common = allowed
    .flatMap((elements) => (elements ? alternatives(elements.form) : []))
    .map((form) => scitypeOfForm(form))
    .filter((element) => allowed.every((elements) => elements && isSubtype(element, elements)));
  if (common.length === 0) {
    return undefined;
  }
  return container === 'table' ? tableOf(...common) : vectorOf(...common);
}
