import { MLTS } from '../core/packages.js';
import { param, type Rule } from '../core/param.js';
import { defineStruct } from '../core/struct.js';
import { requireIteratedModel } from '../iteration/callbacks.js';
import type { Cycle } from '../iteration/control.js';
import { isPlainObject } from '../support/values.js';
import type { NamedFunctions } from './functions.js';
import { saveMachine } from './save.js';

const someFunctions: Rule<NamedFunctions> = {
  type: 'an object of functions by name',
  accepts: (value): value is NamedFunctions => isPlainObject(value),
};

/** A control that saves the machine each time it acts, numbering the files before the extension. */
export const Save = defineStruct({
  name: 'Save',
  package: MLTS,
  shorthand: 'path',
  params: {
    path: param.string({ default: 'machine.mlts', doc: 'The file name, before it is numbered.' }),
    functions: param.of(someFunctions, { default: {}, doc: 'As for `saveMachine`.' }),
  },
  methods: {
    initialState: () => ({ saved: 0 }),
    async apply(cycle: Cycle, state: { saved: number }): Promise<void> {
      state.saved++;
      const path = this.path.replace(/(\.[^./\\]+)?$/, (extension) => state.saved + extension);
      const mach = requireIteratedModel(cycle, this).expose();
      await saveMachine(mach, path, { functions: this.functions });
    },
  },
});
/** An instance of {@link Save}. */
export type Save = InstanceType<typeof Save>;
