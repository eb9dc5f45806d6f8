import {
  dataFile,
  inTurns,
  measureOnce,
  needProgram,
  npmPackage,
  program,
  type Result,
  speedUp,
} from '../measure.ts';

/** 7-Zip itself, compiled to WebAssembly: a Lambda's bundle holds no native code. */
const LIBRARY = '7z-wasm';

export async function run(): Promise<Result[]> {
  needProgram('7z', 'p7zip-full');
  const archive = dataFile('wikidata/popular/Q81068910.xml.7z');
  const commands = [
    program('decode', archive),
    ['sh', '-c', '7z x -so "$0" >/dev/null', archive],
    [process.execPath, 'bench/peers/seven-zip.cjs', npmPackage(LIBRARY, '1.2.0'), archive],
  ];
  const [ours, native, library] = await inTurns(
    commands.map((command) => () => measureOnce(command, { cores: 1 })),
  );
  if (library.stdout !== ours.stdout)
    throw new Error(`${LIBRARY} unpacked ${library.stdout} bytes, not ${ours.stdout}`);

  const what = 'Unpacking the 2.2 GB history of Q81068910, pinned to one core';
  return [
    speedUp(what, ours.seconds, { name: '`7z x`', ...native }, 1),
    speedUp(what, ours.seconds, { name: LIBRARY, ...library }, 1),
  ];
}
