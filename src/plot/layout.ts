// A layered drawing of a directed graph, from the top down.
import { mean, sum } from '../numerics/statistics/statistics.js';

/** A box, or a point at which a long edge crosses a layer. */
export interface Place {
  readonly layer: number;
  readonly width: number;
  readonly above: Place[];
  readonly below: Place[];
  /** Its centre. */
  x: number;
}

/** An edge between boxes by position. It must lead to a later box. */
export interface Edge {
  readonly from: number;
  readonly to: number;
}

/** Where the boxes stand, and the places along each edge from its start to its end. */
export interface Layout {
  readonly boxes: readonly Place[];
  readonly routes: readonly (readonly Place[])[];
  readonly width: number;
  readonly nLayers: number;
}

const GAP = 20;
const SWEEPS = 4;

/** Each box lies below all that feed it, and as near as it can to those that it feeds. */
function layersOf(count: number, edges: readonly Edge[]): number[] {
  const layers: number[] = [];
  for (let box = 0; box < count; box++) {
    layers.push(
      Math.max(0, ...edges.filter(({ to }) => to === box).map(({ from }) => layers[from] + 1)),
    );
  }
  for (let box = count - 1; box >= 0; box--) {
    const fed = edges.filter(({ from }) => from === box).map(({ to }) => layers[to]);
    layers[box] = fed.length > 0 ? Math.min(...fed) - 1 : layers[box];
  }
  return layers;
}

function newPlace(layer: number, width: number): Place {
  return { layer, width, above: [], below: [], x: 0 };
}

function routeBetween(start: Place, end: Place): Place[] {
  const bends = Array.from({ length: end.layer - start.layer - 1 }, (_, i) =>
    newPlace(start.layer + 1 + i, 0),
  );
  const route = [start, ...bends, end];
  for (let i = 1; i < route.length; i++) {
    route[i].above.push(route[i - 1]);
    route[i - 1].below.push(route[i]);
  }
  return route;
}

/** Sorts a layer by where its neighbours stand, which undoes most crossings, and centres it. */
function arrange(layer: Place[], side: 'above' | 'below'): void {
  const pull = (place: Place): number =>
    place[side].length > 0 ? mean(place[side].map(({ x }) => x)) : place.x;
  layer.sort((a, b) => pull(a) - pull(b));
  let left = -spanOf(layer) / 2;
  for (const place of layer) {
    place.x = left + place.width / 2;
    left += place.width + GAP;
  }
}

function spanOf(layer: readonly Place[]): number {
  return sum(layer.map(({ width }) => width + GAP)) - GAP;
}

/** Places boxes of these widths round x = 0. No edge passes through a box. */
export function layOut(widths: readonly number[], edges: readonly Edge[]): Layout {
  const boxes = layersOf(widths.length, edges).map((layer, box) => newPlace(layer, widths[box]));
  const routes = edges.map(({ from, to }) => routeBetween(boxes[from], boxes[to]));
  const places = [...new Set([...boxes, ...routes.flat()])];
  const nLayers = Math.max(...boxes.map(({ layer }) => layer)) + 1;
  const layers = Array.from({ length: nLayers }, (_, k) =>
    places.filter(({ layer }) => layer === k),
  );
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    layers.forEach((layer) => arrange(layer, 'above'));
    layers.toReversed().forEach((layer) => arrange(layer, 'below'));
  }
  return { boxes, routes, width: Math.max(...layers.map(spanOf)), nLayers };
}
