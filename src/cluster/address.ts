import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { messageOf, MltsError } from '../support/errors.js';

const DEFAULT_PORT = 6379;

/** The URL is never repeated: where it is malformed, any part of it may be the password. */
function badUrl(owner: string): MltsError {
  const message =
    `${owner}: the URL must be redis://[[user]:password@]host[:port][/database], or rediss://… for TLS. ` +
    `Write the password with encodeURIComponent.`;
  return new MltsError('INVALID_OPTION', message);
}

/** What a client of Redis needs in order to connect. */
export interface Endpoint {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly tls?: ConnectionOptions;
}

function parse(text: string, tls: ConnectionOptions | undefined): Endpoint | undefined {
  const url = new URL(text);
  const hasMore = url.search !== '' || url.hash !== '' || !/^\/?\d*$/.test(url.pathname);
  if (!/^rediss?:$/.test(url.protocol) || url.hostname === '' || hasMore) {
    return undefined;
  }
  const host = url.hostname.replace(/^\[|\]$/g, '');
  // Hosted servers choose their certificate by this name, which Node does not send unasked.
  const servername = isIP(host) ? undefined : host;
  return {
    host,
    port: url.port === '' ? DEFAULT_PORT : Number(url.port),
    db: Number(url.pathname.slice(1)),
    username: decodeURIComponent(url.username) || undefined,
    password: decodeURIComponent(url.password) || undefined,
    tls: url.protocol === 'rediss:' ? { servername, ...tls } : undefined,
  };
}

/** Where a Redis is. It prints without the password. */
export class Address {
  readonly #endpoint: Endpoint;

  constructor(owner: string, url: string, tls: ConnectionOptions | undefined) {
    let endpoint: Endpoint | undefined;
    try {
      endpoint = parse(url, tls);
    } catch {
      // Node's error holds the whole URL.
    }
    if (!endpoint) {
      throw badUrl(owner);
    }
    if (tls && !endpoint.tls) {
      const message = `${owner}: tls is given, but redis:// is not encrypted. Use rediss://.`;
      throw new MltsError('INVALID_OPTION', message);
    }
    this.#endpoint = endpoint;
  }

  /** The only way to the password. */
  endpoint(): Endpoint {
    return this.#endpoint;
  }

  /** The message of an error of Redis, which may quote a command, without the password. */
  describe(error: unknown): string {
    const { password } = this.#endpoint;
    const message = messageOf(error) || String((error as { code?: string }).code);
    return password ? message.replaceAll(password, '***') : message;
  }

  toString(): string {
    const { host, port, db, tls } = this.#endpoint;
    const shownHost = isIP(host) === 6 ? `[${host}]` : host;
    return `${tls ? 'rediss' : 'redis'}://${shownHost}:${port}${db ? `/${db}` : ''}`;
  }
}
