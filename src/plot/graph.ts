import type { Model } from '../core/model.js';
import { isModel, traitsOf } from '../core/traits.js';
import { Machine } from '../machines/machine.js';
import { isNode, type NetworkNode } from '../machines/network/node.js';
import { plural } from '../support/format.js';
import { invalidOption } from '../support/options.js';
import { type Box, BOX_HEIGHT, boxWidth, drawBox, drawLink } from './boxes.js';
import { MUTED, PALETTE } from './colours.js';
import { compose, PADDING, readOptions } from './figure.js';
import { Flow, type Step } from './flow.js';
import { layOut, type Place } from './layout.js';
import { type Attributes, type Content, pixels, tag } from './markup.js';

const OWNER = 'plotGraph';
const MAX_STEPS = 60;
const PITCH = BOX_HEIGHT + 32;
const ARROW = 7;

const KINDS = {
  data: { label: 'Data', colour: PALETTE[2] },
  model: { label: 'Model', colour: PALETTE[0] },
  function: { label: 'Function', colour: PALETTE[4] },
};

function boxOf({ heading, detail, kind }: Step): Box {
  return { heading, detail, colour: KINDS[kind].colour };
}

function topOf({ layer }: Place): number {
  return 10 + layer * PITCH;
}

/** Edges into one box arrive side by side, in the order of where they come from. */
function arrivalOf(route: readonly Place[]): number {
  const [last, end] = route.slice(-2);
  const rank = end.above.toSorted((a, b) => a.x - b.x).indexOf(last);
  const spacing = Math.min(24, (end.width - 20) / end.above.length);
  return end.x + (rank - (end.above.length - 1) / 2) * spacing;
}

function drawEdge(route: readonly Place[], isDashed: boolean): Content {
  const tip = { x: arrivalOf(route), y: topOf(route[route.length - 1]) };
  const path = route.slice(1).flatMap((place, i) => {
    const isEnd = i === route.length - 2;
    const [x, y] = isEnd ? [tip.x, tip.y - ARROW] : [place.x, topOf(place)];
    const middle = (topOf(route[i]) + BOX_HEIGHT + y) / 2;
    return ['C', route[i].x, middle, x, middle, x, y, 'v', isEnd ? 0 : BOX_HEIGHT];
  });
  return [
    drawLink(['M', route[0].x, topOf(route[0]) + BOX_HEIGHT, ...path], isDashed),
    tag('path', { d: `M${pixels(tip.x)} ${tip.y}l-4 -${ARROW}h8z`, fill: MUTED }),
  ];
}

/** The steps that are drawn: of a large graph, those at its end. */
export function shownSteps({ steps }: Flow): Step[] {
  return steps.slice(-MAX_STEPS);
}

/** An SVG of a flow. `control` gives the attributes that make a box a button. */
export function drawFlow(
  flow: Flow,
  title: string,
  control?: (position: number) => Attributes,
): string {
  const steps = shownSteps(flow);
  const edges = steps
    .flatMap(({ inputs, follows = inputs, teachers = [] }, to) =>
      [...new Set([...follows, ...teachers])].map((step) => ({
        from: steps.indexOf(step),
        to,
        isDashed: teachers.includes(step),
      })),
    )
    .filter(({ from }) => from >= 0);
  const widths = steps.map((step) => Math.max(boxWidth(boxOf(step)), 130));
  const layout = layOut(widths, edges);
  const width = Math.max(layout.width + 2 * PADDING, 300);
  const drawing = tag(
    'g',
    { transform: `translate(${pixels(width / 2)},0)` },
    layout.routes.map((route, e) => drawEdge(route, edges[e].isDashed)),
    layout.boxes.map((place, i) =>
      tag(
        'g',
        control?.(i) ?? {},
        drawBox(boxOf(steps[i]), place.x - place.width / 2, topOf(place), place.width),
      ),
    ),
  );
  const legend = [...new Set(steps.map(({ kind }) => KINDS[kind]))];
  const notes = [
    edges.some(({ isDashed }) => isDashed) && 'Dashed arrows are used only in training.',
    steps.length < flow.steps.length &&
      `Only the last ${steps.length} of ${plural(flow.steps.length, 'node')} are shown.`,
  ];
  return compose(
    { title, width, legend, notes, isInteractive: control !== undefined },
    drawing,
    layout.nLayers * PITCH - 14,
  );
}

/** The flow through a machine: if it is bound to nodes, with all that leads to it. */
export function flowOfMachine(mach: Machine, X?: unknown): Flow {
  const [features] = mach.inputs;
  if (features) {
    const predicts = traitsOf(mach.model).operations.includes('predict');
    return Flow.ofNodes([predicts ? mach.predict(features) : mach.transform(features)]);
  }
  const fit = mach.state > 0 ? mach.requireFit(OWNER) : undefined;
  return Flow.ofModel(fit?.model ?? mach.model, fit, X);
}

function flowOf(subject: Model | Machine | NetworkNode): Flow {
  if (subject instanceof Machine) {
    return flowOfMachine(subject);
  }
  if (isNode(subject)) {
    return Flow.ofNodes([subject]);
  }
  if (isModel(subject)) {
    return Flow.ofModel(subject);
  }
  throw invalidOption(OWNER, 'the subject', 'a model, a machine or a node of a network', subject);
}

/** An SVG of the steps of a pipeline, a stack, a composite model or a learning network. */
export async function plotGraph(
  subject: Model | Machine | NetworkNode,
  options: { readonly title?: string } = {},
): Promise<string> {
  const { title } = readOptions(OWNER, options, 'Flow of data', []);
  return drawFlow(flowOf(subject), title);
}
