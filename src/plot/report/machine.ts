import { declarationOf, nameOf, traitsOf } from '../../core/traits.js';
import { conform } from '../../data/typing/conform.js';
import { type Data, nRowsOf, viewRows } from '../../data/data.js';
import { allRows } from '../../data/rows/rows.js';
import type { Fit } from '../../machines/fit.js';
import type { Machine } from '../../machines/machine.js';
import type { NetworkNode } from '../../machines/network/node.js';
import { fittedParamsOf } from '../../machines/operations.js';
import { TreeView } from '../../models/shared/trees/tree-view.js';
import { formatList, formatValue, plural } from '../../support/format.js';
import { embed } from '../figure.js';
import { fitsInwards, mainModel } from '../fits.js';
import { describeValue, Flow, type Output, type Step } from '../flow.js';
import { drawFlow, flowOfMachine, shownSteps } from '../graph.js';
import { type Content, tag } from '../markup.js';
import { plotTree } from '../tree.js';
import { asTable, dataSection, firstRows, schemaTable } from './data.js';
import { optionsOf, paragraph, scrolling, section } from './elements.js';
import { ownImportances, tuningSection } from './learned.js';
import type { Report, Setting } from './setting.js';

const MAX_ROWS = 5000;
const FIRST_ROWS = 5;
const GRAPH_TITLE = 'Flow of data';

function outputPanel(output: Output, showValues: boolean): Content {
  if ('problem' in output) {
    return paragraph([`Its output could not be computed: ${output.problem}`]);
  }
  const table = asTable(output.value);
  if (!table) {
    return paragraph([
      showValues ? `It gives ${formatValue(output.value)}.` : 'It gives no table.',
    ]);
  }
  return [
    paragraph([`It gives ${describeValue(table)}.`], 'aside'),
    schemaTable(table, showValues),
    showValues && firstRows(table, FIRST_ROWS),
  ];
}

function nameOfStep({ heading, detail, kind }: Step): string {
  return detail && kind !== 'data' ? `${heading} (${detail})` : heading;
}

/** The graph, and one panel for each of its nodes, of which the first is open. */
function explorer(flow: Flow, { showValues }: Setting, remark: string | false): Content {
  const steps = shownSteps(flow);
  const outputs = flow.outputs();
  const svg = drawFlow(flow, GRAPH_TITLE, (i) => ({
    role: 'button',
    tabindex: 0,
    'aria-label': nameOfStep(steps[i]),
    'aria-controls': `node-${i}`,
    'aria-pressed': String(i === 0),
  }));
  const panels = steps.map((step, i) =>
    tag(
      'div',
      { id: `node-${i}`, hidden: i > 0 ? '' : undefined },
      tag('h3', {}, nameOfStep(step)),
      outputPanel(outputs.get(step)!, showValues),
    ),
  );
  return section(
    'Steps',
    paragraph(
      [
        'Click a node, or reach it with Tab and press Enter, to see the data that leaves it.',
        remark,
      ],
      'aside',
    ),
    tag(
      'div',
      { class: 'flow' },
      scrolling(embed(svg)),
      tag('div', { class: 'panels', 'aria-live': 'polite' }, panels),
    ),
  );
}

function stepsSection(mach: Machine, X: Data | undefined, setting: Setting): Content {
  if (mach.inputs.length > 0) {
    return explorer(flowOfMachine(mach), setting, false);
  }
  if (!X) {
    const remark =
      'This machine holds no data. Give the report the option data to see what leaves each node.';
    return section(
      'Steps',
      paragraph([remark], 'aside'),
      scrolling(embed(drawFlow(flowOfMachine(mach), GRAPH_TITLE))),
    );
  }
  const isLong = nRowsOf(X) > MAX_ROWS;
  const remark = isLong && `Only the first ${plural(MAX_ROWS, 'row')} are sent through.`;
  return explorer(
    flowOfMachine(mach, isLong ? viewRows(X, allRows(MAX_ROWS)) : X),
    setting,
    remark,
  );
}

async function treeSection(fit: Fit): Promise<Content> {
  const { tree } = (fittedParamsOf(fit) ?? {}) as { tree?: unknown };
  return tree instanceof TreeView && section('The tree', scrolling(embed(await plotTree(tree))));
}

function taskInWords({ model, input, target }: Fit, setting: Setting): string {
  const columns = input?.names ? plural(input.names.length, 'column') : 'its input';
  if (!target || !traitsOf(model).operations.includes('predict')) {
    return `works on ${columns}`;
  }
  const [type] = target.types;
  const classes =
    target.types.length === 1 && type.kind === 'finite'
      ? ` (${formatList(type.levels, String, 6)})`
      : '';
  const name =
    setting.target ??
    (target.names ? formatList(target.names, String) : classes ? 'a class' : 'a number');
  return `predicts ${name}${classes} from ${columns}`;
}

/** The report of a trained machine. */
export async function machineReport(mach: Machine, setting: Setting): Promise<Report> {
  const fit = mach.requireFit('htmlReport');
  const own = mach.heldData;
  const innermost = fitsInwards(fit).at(-1)!;
  const name = nameOf(mainModel(innermost.model));
  const [purpose] = declarationOf(innermost.model).doc.split(/(?<=\.)\s/);
  return {
    title: `Trained ${name}${name === nameOf(fit.model) ? '' : ` in a ${nameOf(fit.model)}`}`,
    summary: [
      paragraph([`This machine ${taskInWords(fit, setting)}.`], 'lead'),
      paragraph([`${nameOf(innermost.model)}: ${purpose}`]),
      paragraph(
        [
          fit.target &&
            'This page shows what it learned. How well it predicts new rows takes an evaluation.',
        ],
        'aside',
      ),
      optionsOf(fit.model),
    ],
    sections: [
      stepsSection(
        mach,
        setting.data && fit.input
          ? conform(setting.data, fit.input, true)
          : (setting.data ?? own?.X),
        setting,
      ),
      await ownImportances([fit]),
      await treeSection(innermost),
      await tuningSection(fit),
      dataSection(own, fit, setting),
    ],
  };
}

/** The report of the learning network that leads to a node. */
export function networkReport(node: NetworkNode, setting: Setting): Report {
  const { sources, machines } = node.lineage();
  const parts = `${plural(machines.length, 'machine')} and ${plural(sources.length, 'source')}`;
  return {
    title: 'Learning network',
    summary: paragraph([`This network has ${parts}.`], 'lead'),
    sections: explorer(Flow.ofNodes([node]), setting, false),
  };
}
