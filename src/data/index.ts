export { Categorical, categorical, type CategoricalOptions } from './categorical.js';
export type { Column, VectorSource } from './column.js';
export type { Data, DataSource } from './data.js';
export type { Classes, Label } from './levels.js';
export type { Rows } from './rows.js';
export type { CountVector, DateVector, MixedVector, TextVector } from './simple-vectors.js';
export { table, type TableSource } from './sources.js';
export { Table } from './table.js';
export type { ClassWeights, WeightOptions, Weights } from './weights.js';
