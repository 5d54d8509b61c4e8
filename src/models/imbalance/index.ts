export { checkBalance, type ClassBalance } from './check-balance.js';
export { RandomOversampler, RandomWalkOversampler, ROSE } from './random-oversamplers.js';
export { BorderlineSMOTE, SMOTE, SMOTENC } from './smote.js';
export { ENNUndersampler, RandomUndersampler, TomekUndersampler } from './undersamplers.js';
