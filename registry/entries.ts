// Generated from the declarations by `npm run generate`. Do not edit.
import type { StoredEntry } from '../src/search/entry.js';

/** The metadata of every bundled model. */
export const entries: readonly StoredEntry[] = [
  {
    name: 'ConstantClassifier',
    packageName: 'mlts',
    packageLicense: 'MIT',
    packageUrl: null,
    doc: 'A baseline that predicts the training shares of the classes, whatever the features.',
    kind: 'probabilistic',
    predictionType: 'probabilistic',
    isWrapper: false,
    inputScitype: { kind: 'table', element: { kind: 'atom', name: 'Unknown', sizes: [] } },
    targetScitype: {
      kind: 'vector',
      element: {
        kind: 'union',
        members: [
          { kind: 'atom', name: 'Multiclass', sizes: [] },
          { kind: 'atom', name: 'OrderedFactor', sizes: [] },
        ],
      },
    },
    outputScitype: { kind: 'atom', name: 'Unknown', sizes: [] },
    targetInFit: true,
    supportsWeights: true,
    supportsInfinity: true,
    iterationParameter: null,
    operations: ['predict'],
    tags: ['baseline'],
    hyperparameterInfo: [],
  },
  {
    name: 'DeterministicConstantClassifier',
    packageName: 'mlts',
    packageLicense: 'MIT',
    packageUrl: null,
    doc: 'A baseline that predicts the commonest training class, whatever the features.',
    kind: 'deterministic',
    predictionType: 'deterministic',
    isWrapper: false,
    inputScitype: { kind: 'table', element: { kind: 'atom', name: 'Unknown', sizes: [] } },
    targetScitype: {
      kind: 'vector',
      element: {
        kind: 'union',
        members: [
          { kind: 'atom', name: 'Multiclass', sizes: [] },
          { kind: 'atom', name: 'OrderedFactor', sizes: [] },
        ],
      },
    },
    outputScitype: { kind: 'atom', name: 'Unknown', sizes: [] },
    targetInFit: true,
    supportsWeights: true,
    supportsInfinity: true,
    iterationParameter: null,
    operations: ['predict'],
    tags: ['baseline'],
    hyperparameterInfo: [],
  },
  {
    name: 'DeterministicConstantRegressor',
    packageName: 'mlts',
    packageLicense: 'MIT',
    packageUrl: null,
    doc: 'A baseline that predicts the training mean, whatever the features.',
    kind: 'deterministic',
    predictionType: 'deterministic',
    isWrapper: false,
    inputScitype: { kind: 'table', element: { kind: 'atom', name: 'Unknown', sizes: [] } },
    targetScitype: {
      kind: 'vector',
      element: {
        kind: 'union',
        members: [
          { kind: 'atom', name: 'Continuous', sizes: [] },
          { kind: 'atom', name: 'Count', sizes: [] },
        ],
      },
    },
    outputScitype: { kind: 'atom', name: 'Unknown', sizes: [] },
    targetInFit: true,
    supportsWeights: true,
    supportsInfinity: true,
    iterationParameter: null,
    operations: ['predict'],
    tags: ['baseline'],
    hyperparameterInfo: [],
  },
];
