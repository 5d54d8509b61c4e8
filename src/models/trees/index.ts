export type { TreeView } from './tree-view.js';
