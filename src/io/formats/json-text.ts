import { messageOf } from '../../support/errors.js';
import { malformed } from './format.js';
import { checkDepth } from './limits.js';

const BACKSLASH = 92;

/** What needs a look before `JSON.parse`: strings, brackets, long integers and Python's non-numbers. */
const TOKEN = /["[\]{}]|NaN|Infinity|(?<![\d.eE+-])-?[1-9]\d{15,}(?![\d.eE]|\s*:)/g;

/** The position after the string whose text begins at `start`. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) {
      before--;
    }
    if ((end - before) % 2 === 1) {
      return end + 1;
    }
  }
  return text.length;
}

function respell(token: string): string {
  if (token === 'NaN') {
    return 'null';
  }
  if (token === 'Infinity') {
    return '1e999';
  }
  return Number.isSafeInteger(Number(token)) ? token : `"${token}"`;
}

/** `text` with the numbers respelt that `JSON.parse` would round or refuse. Checks the nesting. */
function prepare(text: string): string {
  let prepared = '';
  let copied = 0;
  let depth = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (token === '"') {
      TOKEN.lastIndex = endOfString(text, TOKEN.lastIndex);
    } else if (token === '[' || token === '{') {
      checkDepth(++depth);
    } else if (token === ']' || token === '}') {
      depth--;
    } else {
      prepared += text.slice(copied, match.index) + respell(token);
      copied = TOKEN.lastIndex;
    }
  }
  return prepared + text.slice(copied);
}

/** The value of JSON text, with integers beyond 2^53 as strings. `line` is where it stands in a file. */
export function parseJsonText(text: string, line?: number): unknown {
  const prepared = prepare(text.trimEnd());
  try {
    return JSON.parse(prepared);
  } catch (cause) {
    const [problem, position] = messageOf(cause).split(/(?: in JSON)? at position (\d+)/);
    const where = line ?? (position && prepared.slice(0, Number(position)).split('\n').length);
    const advice =
      /after JSON/.test(problem) && !line ? ' For a row a line, use readJsonLines.' : '';
    throw malformed(`${where ? `Line ${where}: ` : ''}${problem}.${advice}`, cause);
  }
}
