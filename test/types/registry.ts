// No model that is not generic may lose the type of its report or fitted parameters to inference.
import type { FittedParamsOf, Model, ReportOf } from 'mlts';
import { expectTypeOf } from 'vitest';
import type { BundledModels } from '../../src/registry/generated/types.js';

type Untyped<Id extends keyof BundledModels = keyof BundledModels> = Id extends unknown
  ? BundledModels[Id] extends (new () => infer M extends Model)
    ? unknown extends ReportOf<M> | FittedParamsOf<M>
      ? Id
      : never
    : never
  : never;

expectTypeOf<Untyped>().toEqualTypeOf<never>();
