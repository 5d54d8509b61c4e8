// All SVG and HTML is built here, so a string can only ever become text.

/** Tags and escaped text, ready to write. */
export class Markup {
  readonly source: string;

  /** Only for what this folder wrote itself. */
  constructor(source: string) {
    this.source = source;
  }
}

/** What an element may hold. Strings are text; `false` and `undefined` are nothing. */
export type Content = Markup | string | false | undefined | readonly Content[];

/** Attributes that are `undefined` are left out. */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** XML cannot hold these, even escaped: most control characters, half surrogate pairs and two more. */
const FORBIDDEN = /(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu;
const VOID_TAGS = ['meta'];

function escape(text: string): string {
  return text
    .replace(FORBIDDEN, '\uFFFD')
    .replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function write(content: Content): string {
  if (typeof content === 'string') {
    return escape(content);
  }
  return content instanceof Markup ? content.source : (content || []).map(write).join('');
}

/** Nobody sees a hundredth of a pixel, and the other digits would double a picture's size. */
export function pixels(value: number): number {
  return Math.round(value * 100) / 100;
}

/** An element. `name` and the names of attributes must be our own. */
export function tag(name: string, attributes: Attributes, ...content: Content[]): Markup {
  const pairs = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined
      ? []
      : ` ${key}="${typeof value === 'number' ? pixels(value) : escape(value)}"`,
  );
  const start = `<${name}${pairs.join('')}>`;
  return new Markup(VOID_TAGS.includes(name) ? start : `${start}${write(content)}</${name}>`);
}
