import type { Model } from '../../core/model.js';
import { table, type TableSource } from '../../data/sources/sources.js';
import { Machine } from '../../machines/machine.js';
import { isNode, type NetworkNode } from '../../machines/network/node.js';
import { Evaluation } from '../../resampling/evaluation.js';
import { checkOptionNames, invalidOption } from '../../support/options.js';
import { Comparison } from '../../tuning/comparison/comparison.js';
import { tag } from '../markup.js';
import { bullets, section } from './elements.js';
import { comparisonReport, evaluationReport } from './evaluation.js';
import { machineReport, networkReport } from './machine.js';
import { page } from './page.js';
import type { Report, Setting } from './setting.js';

const OWNER = 'htmlReport';

/** Options of {@link htmlReport}. All text is shown as text. */
export interface ReportOptions {
  /** Replaces the page's own title. */
  readonly title?: string;
  /** The name of the target, which a vector does not carry. */
  readonly target?: string;
  /** Remarks to list below the summary. */
  readonly notes?: readonly string[];
  /** Rows to send through a machine's steps, in place of its own. A loaded machine has none. */
  readonly data?: TableSource;
  /** Whether to show first rows and statistics of columns. Default true. */
  readonly showValues?: boolean;
}

type Subject = Evaluation<Model, unknown> | Comparison | Machine | NetworkNode;

function readSetting(subject: Subject, options: ReportOptions): Setting {
  checkOptionNames(OWNER, options, ['title', 'target', 'notes', 'data', 'showValues']);
  const { target, notes = [], data, showValues = true } = options;
  for (const name of ['title', 'target'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'string') {
      throw invalidOption(OWNER, name, 'a string', options[name]);
    }
  }
  if (!Array.isArray(notes) || !notes.every((note) => typeof note === 'string')) {
    throw invalidOption(OWNER, 'notes', 'a list of strings', notes);
  }
  if (typeof showValues !== 'boolean') {
    throw invalidOption(OWNER, 'showValues', 'true or false', showValues);
  }
  if (data !== undefined && !(subject instanceof Machine && subject.inputs.length === 0)) {
    throw invalidOption(OWNER, 'data', 'left out, except for a machine outside a network', data);
  }
  return { target, showValues, data: data === undefined ? undefined : table(data) };
}

function reportOn(subject: Subject, setting: Setting): Report | Promise<Report> {
  if (subject instanceof Comparison) {
    return comparisonReport(subject, setting);
  }
  if (subject instanceof Evaluation) {
    return evaluationReport(subject as Evaluation, setting);
  }
  if (subject instanceof Machine) {
    return machineReport(subject, setting);
  }
  if (isNode(subject)) {
    return networkReport(subject, setting);
  }
  const wanted =
    'what evaluate or compare gives (await it), a trained machine, or a node of a network';
  throw invalidOption(OWNER, 'the subject', wanted, subject);
}

/** One HTML page, which needs no other file and makes no request, about a result or a machine. */
export async function htmlReport(subject: Subject, options: ReportOptions = {}): Promise<string> {
  const { title, summary, sections } = await reportOn(subject, readSetting(subject, options));
  const { notes = [] } = options;
  const remarks = notes.length > 0 && [tag('h3', {}, 'Notes'), bullets(notes)];
  return page(options.title ?? title, [section('Summary', summary, remarks), sections]);
}
