export { DecisionTreeClassifier, DecisionTreeRegressor } from './decision-tree.js';
export {
  ExtraTreesClassifier,
  ExtraTreesRegressor,
  RandomForestClassifier,
  RandomForestRegressor,
} from './forests.js';
export type { TreeView } from '../shared/trees/tree-view.js';
