/** Outside Node there are no worker threads, and all work runs serially. */
export const threadPool = undefined;
