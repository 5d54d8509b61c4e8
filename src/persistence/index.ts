export { Save } from './save-control.js';
export { saveMachine, type SaveOptions, serialize } from './save.js';
