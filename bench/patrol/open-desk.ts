import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { WINNOWER } from '../measure.ts';

export interface OpenDesk {
  url: string;
  ask<Answer>(path: string): Promise<Answer>;
  megabytes(): number;
  cpuSeconds(): number;
  stop(): Promise<unknown>;
}

const TICKS_PER_SECOND = 100;

/** Runs a command that opens a desk, and waits for its address. */
export async function openDesk(...args: string[]): Promise<OpenDesk> {
  const [node, command] = WINNOWER;
  const child = spawn(node, [command, ...args, '--port', '0'], {
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  process.once('exit', () => child.kill());
  const ended = once(child, 'close');
  const [printed] = await Promise.race([once(child.stdout, 'data'), ended.then(() => [])]);
  if (!printed) throw new Error('The desk did not open.');
  const url = String(printed).trim();
  const about = (file: string): string => readFileSync(`/proc/${child.pid}/${file}`, 'utf8');
  return {
    url,
    ask: async (path) => (await fetch(`${url}api/${path}`)).json(),
    megabytes: () => Number(/VmRSS:\s*(\d+)/.exec(about('status'))?.[1]) / 1024,
    cpuSeconds() {
      const [user, system] = about('stat').split(' ').slice(13).map(Number);
      return (user + system) / TICKS_PER_SECOND;
    },
    stop: () => Promise.resolve(child.kill('SIGINT') && ended),
  };
}
