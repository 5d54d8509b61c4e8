import type { Model } from '../../core/model.js';
import type { FieldsOf } from '../../core/struct.js';
import type { TypedArray } from '../../support/values.js';

type Leaf = string | number | boolean | bigint | Date | TypedArray | CallableFunction;
type MaxDepth = 7;

/** Whether the compiler knows that `T` is a model, but not which. */
type IsOpen<T> = T extends Model ? (string extends T['~types']['name'] ? true : false) : false;

type PathsBelow<Key extends string, T, Depth extends unknown[]> =
  Key | `${Key}.${OptionPath<T, [...Depth, 0]>}`;

/** The dotted paths of the options of `T`, at any depth. */
export type OptionPath<T, Depth extends unknown[] = []> = Depth['length'] extends MaxDepth
  ? string
  : unknown extends T
    ? string
    : T extends Leaf | null | undefined
      ? never
      : IsOpen<T> extends true
        ? string
        : T extends readonly (infer Item)[]
          ? PathsBelow<`${number}`, Item, Depth>
          : {
              [K in keyof FieldsOf<T> & string]: PathsBelow<K, FieldsOf<T>[K], Depth>;
            }[keyof FieldsOf<T> & string];

type Field<T, Key extends string> = unknown extends T
  ? unknown
  : T extends readonly (infer Item)[]
    ? Item
    : Key extends keyof T
      ? T[Key]
      : IsOpen<T> extends true
        ? unknown
        : never;

/** The type of the option of `T` at a dotted path. */
export type OptionAt<T, Path extends string> = Path extends `${infer Key}.${infer Rest}`
  ? OptionAt<Field<T, Key>, Rest>
  : Field<T, Path>;
