import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname as machineName, networkInterfaces } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import type { Hono } from 'hono';
import { UsageError } from '../../shared/base/errors.ts';
import type { Access } from './guards.ts';

const USUAL_PORT = 8742;
/** Unless a port is named, so many after the usual one are tried: desks of two wikis may be open at once. */
const SPARE_PORTS = 20;
const EVERYWHERE = ['0.0.0.0', '::'];
const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '[::1]'];

const inUrl = (host: string): string => (host.includes(':') ? `[${host}]` : host).toLowerCase();

const ownAddresses = (): string[] =>
  Object.values(networkInterfaces()).flatMap((each = []) => each.map(({ address }) => inUrl(address)));

/** A port that the desk holds, and answers on once it is open. */
export interface Port {
  access: Access;
  /** For this machine. */
  origin: string;
  /** To print: with the token, if there is one. */
  addresses: string[];
  serve(app: Hono): void;
  close(): void;
}

async function bind(server: Server, host: string, port: number, spare: number): Promise<number> {
  try {
    await once(server.listen(port, host), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE' && spare > 0) return bind(server, host, port + 1, spare - 1);
    if (code === 'EADDRINUSE')
      throw new UsageError(`Port ${port} is in use. Name another with --port, or 0 for any free one.`);
    if (code === 'EACCES')
      throw new UsageError(`Port ${port} is not open to this user. Name one above 1023 with --port.`);
    throw new UsageError(
      `--host: cannot listen on ${host} (${code}). Name an address of this machine, or 0.0.0.0 for all.`,
    );
  }
}

/** Naming a host is taken as a wish to be reached from elsewhere, and so brings a token. */
export async function takePort(wanted: { host?: string; port?: number }): Promise<Port> {
  const host = wanted.host?.replace(/^\[(.*)\]$/, '$1') ?? '127.0.0.1';
  let answer = getRequestListener(() => new Response('The desk is starting.', { status: 503 }), {
    overrideGlobalObjects: false,
  });
  const server = createServer((request, response) => answer(request, response));
  const port = await bind(
    server,
    host,
    wanted.port ?? USUAL_PORT,
    wanted.port === undefined ? SPARE_PORTS : 0,
  );
  const token = wanted.host === undefined ? undefined : randomBytes(24).toString('base64url');
  const isEverywhere = EVERYWHERE.includes(host);
  const name = machineName().toLowerCase();
  const hostnames = [
    ...LOOPBACK_NAMES,
    inUrl(host),
    ...(token ? [name, `${name}.local`, ...ownAddresses()] : []),
  ];
  const shown = isEverywhere ? ownAddresses().filter((address) => !address.startsWith('[')) : [inUrl(host)];
  return {
    access: { hostnames, token },
    origin: `http://${isEverywhere ? '127.0.0.1' : inUrl(host)}:${port}`,
    addresses: shown.map((address) => `http://${address}:${port}/${token ? `?token=${token}` : ''}`),
    serve(app) {
      // The adapter would otherwise replace the global `Response`, which the wiki's client uses.
      answer = getRequestListener(app.fetch, { overrideGlobalObjects: false });
    },
    close: () => server.close().closeAllConnections(),
  };
}
