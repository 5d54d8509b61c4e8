export { ProbabilisticSVC, SVC } from './classifiers.js';
export { LinearSVC } from './linear-svc.js';
export { EpsilonSVR, OneClassSVM } from './single-machines.js';
