export { machine, type MachineOptions } from './bind.js';
export type { IngestOptions } from './ingest.js';
export type { Machine } from './machine.js';
export { type NetworkNode, node, type Source, source } from './network/node.js';
export type { FitOptions } from './network/scheduler.js';
export type { RunningScores } from './running-scores.js';
