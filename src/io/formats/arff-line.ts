import { formatValue } from '../../support/format.js';
import { malformed } from './format.js';

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };
const ESCAPE = /\\(u[\da-fA-F]{4}|[0-3][0-7]{2}|.)/gs;
const SPACE = 32;

/** A name or keyword ends at a space. */
const WORD = /[^\s,{}%]*/y;
/** A value may have spaces inside it, which Weka refuses but files have. */
const VALUE = /[^\t,{}%]*/y;

function unescape(escape: string, code: string): string {
  if (code.length > 1) {
    return String.fromCharCode(code[0] === 'u' ? parseInt(code.slice(1), 16) : parseInt(code, 8));
  }
  return ESCAPES[code] ?? (/\w/.test(code) ? escape : code);
}

/** Reads the tokens of one line of ARFF, from left to right. */
export class ArffLine {
  readonly #text: string;
  readonly #number: number;
  #position = 0;

  constructor(text: string, number: number) {
    this.#text = text;
    this.#number = number;
  }

  /** The error for a fault in this line. */
  fault(problem: string): Error {
    return malformed(`Line ${this.#number}: ${problem}.`);
  }

  /** The next character that is no space, or '' at a comment or the end. */
  peek(): string {
    while (this.#text.charCodeAt(this.#position) <= SPACE) {
      this.#position++;
    }
    const next = this.#text.charAt(this.#position);
    return next === '%' ? '' : next;
  }

  /** Passes `character` if it comes next. */
  skip(character: string): boolean {
    const isNext = this.peek() === character;
    this.#position += Number(isNext);
    return isNext;
  }

  /** Passes `character`, which must come next; '' stands for the end. */
  expect(character: string): void {
    if (this.peek() !== character) {
      throw this.#unexpected(character ? `'${character}'` : 'the end of the line');
    }
    this.#position += character.length;
  }

  /** A keyword, name or index, quoted or not. */
  word(wanted: string): string {
    return this.#quoted() ?? this.#bare(WORD, wanted);
  }

  /** A value, or null for a bare question mark. */
  value(): string | null {
    const quoted = this.#quoted();
    if (quoted !== undefined) {
      return quoted;
    }
    const bare = this.#bare(VALUE, 'a value (? if it is missing)');
    return bare === '?' ? null : bare;
  }

  /** Calls `read` for each item of a list, up to a brace or the end. Commas or tabs part them. */
  items(read: () => void): void {
    while (!['', '{', '}'].includes(this.peek())) {
      read();
      this.skip(',');
    }
  }

  #unexpected(wanted: string): Error {
    const found = this.peek() ? formatValue(this.#text.slice(this.#position)) : 'nothing more';
    return this.fault(`expected ${wanted}, but found ${found}`);
  }

  #bare(pattern: RegExp, wanted: string): string {
    pattern.lastIndex = this.#position;
    pattern.test(this.#text);
    if (pattern.lastIndex <= this.#position) {
      throw this.#unexpected(wanted);
    }
    const token = this.#text.slice(this.#position, pattern.lastIndex);
    this.#position = pattern.lastIndex;
    return token.trimEnd();
  }

  #quoted(): string | undefined {
    const quote = this.peek();
    if (quote !== "'" && quote !== '"') {
      return undefined;
    }
    const start = this.#position + 1;
    for (let end = start; end < this.#text.length; end += this.#text[end] === '\\' ? 2 : 1) {
      if (this.#text[end] === quote) {
        this.#position = end + 1;
        return this.#text.slice(start, end).replace(ESCAPE, unescape);
      }
    }
    throw this.fault(`the quote at character ${start} is never closed`);
  }
}
