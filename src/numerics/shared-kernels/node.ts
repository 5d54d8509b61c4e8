export { SHARED_KERNEL_BINARY } from '../kernel-binary.js';
