/** The first byte after the kernels' own buffers. */
export function heapBase(): usize {
  return __heap_base;
}
