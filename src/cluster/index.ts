export type { Cluster, WorkerInfo } from './cluster.js';
export { connectCluster } from './connect.js';
export type { ClusterOptions, WorkerOptions } from './options.js';
export { type ClusterWorker, startWorker } from './start-worker.js';
