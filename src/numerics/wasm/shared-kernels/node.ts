export { SHARED_KERNEL_BINARY } from '../../generated/kernel-binary.js';
