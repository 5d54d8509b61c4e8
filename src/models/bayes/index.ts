export {
  BernoulliNBClassifier,
  ComplementNBClassifier,
  MultinomialNBClassifier,
} from './count-models.js';
export { GaussianNBClassifier } from './gaussian.js';
export { LDA } from './lda.js';
export { QDA } from './qda.js';
