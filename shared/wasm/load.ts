const modules = new Map<string, WebAssembly.Module>();

/** The exports of a fresh instance of a kernel that was imported with `?embed`. Each is compiled once. */
export function instantiate<Exports>(
  code: string,
  imports?: WebAssembly.Imports,
): Exports & { memory: WebAssembly.Memory } {
  const module = modules.get(code) ?? new WebAssembly.Module(Buffer.from(code, 'base64'));
  modules.set(code, module);
  return new WebAssembly.Instance(module, imports).exports as Exports & { memory: WebAssembly.Memory };
}
