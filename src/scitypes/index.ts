export * from './hierarchy.js';
export { isSubtype, matrixOf, type Scitype, tableOf, tupleOf, union, vectorOf } from './scitype.js';
