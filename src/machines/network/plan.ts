import type { WorkCache } from '../../core/work-cache.js';

/** A node or a machine, as the scheduler sees it. */
export class Vertex {
  /** @internal What it is computed, or trained, from. */
  readonly needs: readonly Vertex[];
  /** @internal Scratch space of {@link Plan}: a Map of millions of vertices would be far slower. */
  mark = 0;
  /** @internal */
  slot = 0;
  /** @internal What its last `fit` left when it was aborted: see `FitContext.unfinished`. */
  declare unfinished?: Set<object>;
  /** @internal What `prepare` made of whole tables, for the next `fit` on other rows of them. */
  declare prepared?: WorkCache;

  /** @internal */
  constructor(needs: readonly Vertex[]) {
    this.needs = needs;
  }

  /** @internal The machine whose operation it applies. */
  get owner(): Vertex | undefined {
    return undefined;
  }
}

let lastMark = 0;

/** Every vertex upstream of the roots, each after all that it needs. Depth costs no stack. */
function topologicalOrder(roots: readonly Vertex[], withMachines: boolean): Vertex[] {
  lastMark++;
  const order: Vertex[] = [];
  const path = [new Vertex(roots)];
  const nextChild = [0];
  while (path.length > 0) {
    const vertex = path[path.length - 1];
    const position = nextChild[path.length - 1]++;
    const isOwner = withMachines && position === vertex.needs.length;
    const child = position < vertex.needs.length ? vertex.needs[position] : isOwner && vertex.owner;
    if (!child) {
      vertex.slot = order.push(vertex) - 1;
      path.pop();
      nextChild.pop();
    } else if (child.mark !== lastMark) {
      child.mark = lastMark;
      path.push(child);
      nextChild.push(0);
    }
  }
  order.pop();
  return order;
}

/**
 * The part of a graph that one call needs, on flat arrays. Once made it reads no scratch space, so a
 * node's function may itself evaluate nodes.
 */
export class Plan {
  readonly order: readonly Vertex[];
  /** Vertex `v` needs those at `edges[firstEdge[v]]` up to `edges[firstEdge[v + 1]]`. */
  readonly firstEdge: Int32Array;
  readonly edges: Int32Array;
  /** The position of each vertex's machine, or −1. */
  readonly owners: Int32Array;
  readonly roots: readonly number[];

  /** With `withMachines` it also holds what the machines train on. */
  constructor(roots: readonly Vertex[], withMachines: boolean) {
    const order = topologicalOrder(roots, withMachines);
    this.order = order;
    this.roots = roots.map((root) => root.slot);
    this.firstEdge = new Int32Array(order.length + 1);
    this.owners = new Int32Array(order.length);
    for (let v = 0; v < order.length; v++) {
      this.firstEdge[v + 1] = this.firstEdge[v] + order[v].needs.length;
      this.owners[v] = withMachines ? (order[v].owner?.slot ?? -1) : -1;
    }
    this.edges = new Int32Array(this.firstEdge[order.length]);
    let edge = 0;
    for (const { needs } of order) {
      for (const needed of needs) {
        this.edges[edge++] = needed.slot;
      }
    }
  }

  /** The positions of what vertex `v` needs. */
  needsOf(v: number): Int32Array {
    return this.edges.subarray(this.firstEdge[v], this.firstEdge[v + 1]);
  }
}
