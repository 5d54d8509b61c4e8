import { MltsError } from '../../support/errors.js';
import { type Content, Markup, tag } from '../markup.js';

const STYLE = `
body{margin:0;background:#f3f5f8;color:#1c2430;font:15px/1.5 Helvetica,Arial,sans-serif}
main{max-width:1120px;margin:0 auto;padding:24px 16px 48px}
h1{font-size:26px;line-height:1.25;margin:8px 0 16px}
h2{font-size:19px;margin:0 0 8px}
h3{font-size:15px;margin:14px 0 4px}
h1,h3,p,li,pre{overflow-wrap:anywhere}
p,ul{max-width:52em;margin:8px 0}
section{background:#fff;border:1px solid #dde2e9;border-radius:8px;padding:18px 22px;margin:0 0 16px}
svg{display:block;max-width:100%;height:auto}
pre{background:#f7f9fb;padding:10px 12px;margin:8px 0;font-size:13px;white-space:pre-wrap}
summary{cursor:pointer;margin:8px 0;color:#005a8e}
table{border-collapse:collapse;font-size:13.5px;margin:6px 0}
th,td{padding:4px 12px;border-bottom:1px solid #e6eaef;text-align:left;white-space:nowrap}
th{border-bottom-color:#9aa4b1}
.number{text-align:right;font-variant-numeric:tabular-nums}
.lead{font-size:18px}
.aside{color:#5b6675;font-size:13.5px}
.scroll{overflow-x:auto}
.scroll svg{max-width:none}
.pictures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(440px,100%),1fr));gap:16px;align-items:start}
.flow{display:flex;flex-wrap:wrap;gap:8px 24px;align-items:flex-start}
.panels{flex:1 1 520px;min-width:0;position:sticky;top:8px}
[role=button]{cursor:pointer;outline:none}
[role=button]:hover .box{fill:#e8f1f8}
[aria-pressed=true] .box{fill:#dcecf7;stroke:#0072b2;stroke-width:2}
[role=button]:focus-visible .box{stroke:#1c2430;stroke-width:3}
@media print{body{background:none}section{border:0;padding:0}svg,tr{break-inside:avoid}}
`;

/** It holds no data: the page has every panel already, and this only chooses one. */
const SCRIPT = `
const nodes = document.querySelectorAll('[role=button]');
function choose(chosen) {
  for (const node of nodes) {
    node.setAttribute('aria-pressed', node === chosen);
    document.getElementById(node.getAttribute('aria-controls')).hidden = node !== chosen;
  }
}
for (const node of nodes) {
  node.addEventListener('click', () => choose(node));
  node.addEventListener('keydown', (event) => {
    if (event.key === 'Enter' || event.key === ' ') {
      event.preventDefault();
      choose(node);
    }
  });
}
`;

async function hashSource(text: string): Promise<string> {
  if (!globalThis.crypto?.subtle) {
    const message =
      'htmlReport needs crypto.subtle, which browsers give only to secure pages. Serve this page by https or from localhost.';
    throw new MltsError('UNSUPPORTED_OPERATION', message);
  }
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(text));
  return `'sha256-${btoa(String.fromCharCode(...new Uint8Array(digest)))}'`;
}

/** A whole page, whose policy allows its own style and script and nothing else. */
export async function page(title: string, body: Content): Promise<string> {
  const policy = [
    "default-src 'none'",
    `style-src ${await hashSource(STYLE)}`,
    `script-src ${await hashSource(SCRIPT)}`,
    "base-uri 'none'",
    "form-action 'none'",
  ];
  const head = [
    tag('meta', { charset: 'utf-8' }),
    tag('meta', { 'http-equiv': 'Content-Security-Policy', content: policy.join('; ') }),
    tag('meta', { name: 'viewport', content: 'width=device-width, initial-scale=1' }),
    tag('title', {}, title),
    tag('style', {}, new Markup(STYLE)),
  ];
  const main = tag('main', {}, tag('h1', {}, title), body);
  const html = tag(
    'html',
    { lang: 'en' },
    tag('head', {}, head),
    tag('body', {}, main, tag('script', {}, new Markup(SCRIPT))),
  );
  return `<!doctype html>\n${html.source}\n`;
}
