/** Outside Node no thread is lent, so no memory is shared, and a page need not fetch these kernels. */
export const SHARED_KERNEL_BINARY: string = '';
