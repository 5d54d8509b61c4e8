export { type FitOptions, type Machine, machine } from './machine.js';
