// The one place that loads Observable Plot and a DOM.
import type * as ObservablePlot from '@observablehq/plot';
import { importNodePeer, missingPeers } from '../support/peers.js';
import { compose, type Figure } from './figure.js';
import { type Content, pixels, tag } from './markup.js';

/** Observable Plot. */
export type Plot = typeof ObservablePlot;

/** What Plot is to draw. Its width is the figure's. */
export type Chart = ObservablePlot.PlotOptions & { readonly height: number };

/** The options of one scale. */
export type Scale = ObservablePlot.ScaleOptions;

interface DomNode {
  readonly nodeType: number;
  readonly localName: string;
  readonly textContent: string | null;
  readonly attributes: Iterable<{ readonly name: string; readonly value: string }>;
  readonly childNodes: Iterable<DomNode>;
}

interface LightDom {
  parseHTML(html: string): { document: unknown };
}

const OWNER = 'mlts/plot';
const ELEMENT_NODE = 1;
const GEOMETRY = /^(d|transform|c?[xy][12]?|width|height)$/;

function ownDocument(): unknown {
  return (globalThis as { document?: unknown }).document;
}

async function loadPlot(): Promise<Plot> {
  try {
    return await import('@observablehq/plot');
  } catch (cause) {
    throw missingPeers(
      OWNER,
      ['@observablehq/plot', ...(ownDocument() ? [] : ['linkedom'])],
      cause,
    );
  }
}

async function loadDocument(): Promise<unknown> {
  return (
    ownDocument() ??
    (await importNodePeer<LightDom>(OWNER, 'linkedom')).parseHTML('<html></html>').document
  );
}

/** Throws, with what to install, unless charts can be drawn. */
export async function requireCharts(): Promise<void> {
  await loadPlot();
  await loadDocument();
}

function shortened(geometry: string): string {
  return geometry.replace(/\d+\.\d{3,}(e-\d+)?/g, (number) => String(pixels(Number(number))));
}

/** Every DOM escapes in its own way, and Plot's style sheet would break a page's security policy. */
function copy(node: DomNode): Content {
  if (node.nodeType !== ELEMENT_NODE) {
    return node.textContent ?? '';
  }
  const attributes = Array.from(node.attributes, ({ name, value }) => [
    name,
    GEOMETRY.test(name) ? shortened(value) : value,
  ]);
  return (
    node.localName !== 'style' &&
    tag(
      node.localName,
      Object.fromEntries(attributes) as Record<string, string>,
      Array.from(node.childNodes, copy),
    )
  );
}

/** A standalone SVG of the chart that `design` describes. */
export async function drawChart(figure: Figure, design: (Plot: Plot) => Chart): Promise<string> {
  const Plot = await loadPlot();
  const document = await loadDocument();
  const chart = design(Plot);
  const margins = { marginTop: 28, marginRight: 24, marginBottom: 44, marginLeft: 48 };
  const svg = Plot.plot({
    ...margins,
    ...chart,
    width: figure.width,
    document,
  } as Chart) as DomNode;
  const drawing = tag('g', { 'text-anchor': 'middle' }, Array.from(svg.childNodes, copy));
  return compose(figure, drawing, chart.height);
}
