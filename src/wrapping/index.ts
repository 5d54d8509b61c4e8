export { defineWrapper } from './define-wrapper.js';
export type { WrapperContext } from './wrapper-context.js';
