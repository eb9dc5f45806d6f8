import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join, parse, resolve } from 'node:path';

/** One comparison of Winnower with a peer, measured in the same run. */
export interface Result {
  what: string;
  ours: string;
  peer: string;
  ratio: string;
  target: string;
  met: boolean;
}

export interface Measurement {
  seconds: number;
  /** User and system time, of all threads. */
  cpuSeconds: number;
  peakMegabytes: number;
  stdout: string;
}

export interface Conditions {
  /** Pins the program to this many cores. */
  cores?: number;
  /** The fastest of this many runs counts. */
  repeats?: number;
  env?: Record<string, string>;
}

const CACHE = resolve('.cache/bench');

export const WINNOWER = [process.execPath, resolve('dist/winnower.js')];

export function dataFile(path: string): string {
  const file = resolve(process.env.WINNOWER_DATA ?? '../shared/data', path);
  if (!existsSync(file))
    throw new Error(`${file} is missing. Set WINNOWER_DATA to the folder of sample data.`);
  return file;
}

/** A path for a benchmark's own files. */
export function benchPath(name: string): string {
  mkdirSync(CACHE, { recursive: true });
  return join(CACHE, name);
}

/** A file or folder that is made once and kept between runs. */
export async function cached(name: string, make: (path: string) => unknown): Promise<string> {
  const path = benchPath(name);
  if (!existsSync(path)) {
    await make(`${path}.draft`);
    renameSync(`${path}.draft`, path);
  }
  return path;
}

/** A sample file, unpacked once by the system's own tool. */
export function unpackedSample(path: string): Promise<string> {
  const tool = path.endsWith('.xz') ? 'xz' : 'bzip2';
  return cached(parse(path).name, (plain) =>
    execFileSync('sh', ['-c', `${tool} -dc "$0" >"$1"`, dataFile(path), plain]),
  );
}

/** A Python with these packages from PyPI. */
export function pythonWith(...packages: string[]): string {
  const python = benchPath('python/bin/python');
  if (!existsSync(python)) execFileSync('python3', ['-m', 'venv', benchPath('python')]);
  execFileSync(python, ['-m', 'pip', 'install', '--quiet', ...packages], { stdio: 'inherit' });
  return python;
}

/** The folder of a package from npm. */
export function npmPackage(name: string, version: string): string {
  const folder = benchPath('node');
  execFileSync('npm', ['install', '--prefix', folder, '--no-audit', '--no-fund', `${name}@${version}`]);
  return join(folder, 'node_modules', name);
}

/** Installs a Debian package unless its program is on the PATH. */
export function needProgram(program: string, debianPackage: string): void {
  const install = `apt-get update -qq && apt-get install -y -qq ${debianPackage}`;
  execFileSync('sh', ['-c', `command -v ${program} >/dev/null || (${install}) >&2`], { stdio: 'inherit' });
}

/** Runs a program under GNU time. */
export async function measure(command: string[], conditions: Conditions = {}): Promise<Measurement> {
  const [fastest] = await inTurns([() => measureOnce(command, conditions)], conditions.repeats);
  return fastest;
}

/** The fastest run of each. They take turns, so that a slow minute of the machine does not fall on one alone. */
export async function inTurns(runners: (() => Promise<Measurement>)[], repeats = 3): Promise<Measurement[]> {
  const fastest: Measurement[] = [];
  for (let turn = 0; turn < repeats; turn++) {
    for (const [i, runOnce] of runners.entries()) {
      const run = await runOnce();
      if (turn === 0 || run.seconds < fastest[i].seconds) fastest[i] = run;
    }
  }
  return fastest;
}

export async function measureOnce(command: string[], { cores, env }: Conditions): Promise<Measurement> {
  needProgram('/usr/bin/time', 'time');
  const usage = benchPath(`usage-${process.pid}`);
  const pinned = cores ? ['taskset', '-c', `0-${cores - 1}`, ...command] : command;
  const start = performance.now();
  const child = spawn('/usr/bin/time', ['-o', usage, '-f', '%U %S %M', ...pinned], {
    // Node would parse these certificates at every start, and no measured program needs them.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => {
      output[stream] += text;
    });
  }
  const status = await new Promise((done) => child.on('close', done));
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed:\n${output.stderr}`);
  const [user, system, peakKilobytes] = readFileSync(usage, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, peakMegabytes: peakKilobytes / 1024, stdout: output.stdout };
}

/** Deletes `out` afterwards, so that no run is timed deleting another's. */
export async function writing(command: string[], out: string, cores?: number): Promise<Measurement> {
  const measured = await measureOnce(command, { cores });
  rmSync(out, { recursive: true });
  return measured;
}

/** The command that runs `bench/programs/<name>.ts`. */
export function program(name: string, ...args: string[]): string[] {
  return [process.execPath, benchPath(`built/programs/${name}.js`), ...args];
}

/** How many times as fast as a peer Winnower is, against the least that it should be. */
export function speedUp(
  what: string,
  ours: number,
  peer: { name: string; seconds: number },
  atLeast: number,
): Result {
  const ratio = peer.seconds / ours;
  return {
    what,
    ours: `${ours.toFixed(2)} s`,
    peer: `${peer.name} ${peer.seconds.toFixed(2)} s`,
    ratio: `${ratio.toFixed(ratio < 3 ? 2 : ratio < 100 ? 1 : 0)}×`,
    target: `≥ ${atLeast}×`,
    met: ratio >= atLeast,
  };
}

/** A figure with no peer, against the most that it may be. */
export function atMost(what: string, value: number, limit: number, unit: string): Result {
  const ours = `${Number(value.toPrecision(3))} ${unit}`;
  return { what, ours, peer: '', ratio: '', target: `≤ ${limit} ${unit}`, met: value <= limit };
}
