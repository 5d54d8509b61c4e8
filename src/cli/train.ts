import { autoPipeline } from '../composition/pipelines/auto-pipeline.js';
import type { Model } from '../core/model.js';
import { hasPath, valueAtPath, withPaths } from '../core/paths.js';
import { machine } from '../machines/bind.js';
import { snapshot } from '../machines/train.js';
import { saveMachine } from '../persistence/save.js';
import { load } from '../search/load.js';
import { messageOf } from '../support/errors.js';
import { requiredFlag, UsageError } from './command.js';
import { checkOutput, defineDataCommand, type Job } from './data-command.js';
import { factsOf, notesOn, type Problem, PROBLEM_FLAGS, readProblem } from './problem.js';
import { rank } from './ranking.js';
import { modelsCalled, shortList } from './short-list.js';

type Setting = readonly [path: string, value: unknown];

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text.trim() === '' || Number.isNaN(Number(text)) ? text : Number(text);
  }
}

function parseSetting(item: string): Setting {
  const at = item.indexOf('=');
  if (at < 1) {
    throw new UsageError(`--set takes path=value, such as maxDepth=3, not '${item}'.`);
  }
  return [item.slice(0, at), parseValue(item.slice(at + 1))];
}

/** A path starts at the learner, unless it starts with the name of a step. */
function configured(pipeline: Model, settings: readonly Setting[]): Model {
  const isInStep = (path: string): boolean =>
    path.includes('.') && hasPath(pipeline, path.split('.')[0]);
  const changes = settings.map(([path, value]) => [isInStep(path) ? path : `model.${path}`, value]);
  try {
    return snapshot(withPaths(pipeline, Object.fromEntries(changes)));
  } catch (cause) {
    throw new UsageError(`--set: ${messageOf(cause)}`, { cause });
  }
}

async function bestOfShortList(problem: Problem, job: Job): Promise<string> {
  const { comparison } = await rank(problem, shortList(problem), {}, job);
  job.note(String(comparison));
  return comparison.best.name;
}

/** `mlts train`. */
export const trainCommand = defineDataCommand({
  usage: 'FILE --target COLUMN --out MODEL [flags]',
  operands: ['FILE'],
  flags: {
    out: { value: 'MODEL', doc: 'Where to save the model, such as model.mlts.' },
    model: { value: 'NAME', doc: "By default the winner of 'mlts compare'." },
    set: { value: 'PATH=VALUE', multiple: true, doc: 'An option of --model, such as maxDepth=3.' },
    ...PROBLEM_FLAGS,
  },
  async run(flags, [path], job) {
    const out = requiredFlag('out', flags.out);
    const settings = flags.set.map(parseSetting);
    if (settings.length > 0 && flags.model === undefined) {
      throw new UsageError('--set needs --model.');
    }
    await checkOutput(out, [path]);
    const problem = await readProblem(path, flags, job);
    const name = flags.model ?? (await bestOfShortList(problem, job));
    const Learner = await load(modelsCalled([name], problem)[0]);
    const model = configured(autoPipeline(new Learner(), problem.X), settings);
    if (flags.model !== undefined) {
      notesOn(problem).forEach((note) => job.note(note));
    }
    const { signal } = job;
    await saveMachine(await machine(model, problem.X, problem.target.y).fit({ signal }), out, {
      signal,
    });
    if (flags.missing.length > 0) {
      job.note("The model does not hold --missing, so give it to 'mlts predict' too.");
    }
    return {
      text: `${valueAtPath(model, 'model')}\nSaved ${name} in ${out}.`,
      json: { ...factsOf(problem), model: name, out },
    };
  },
});
