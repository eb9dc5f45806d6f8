// What Winnower uses of the package, which brings no types.
declare module 'jsonld' {
  interface ExpandOptions {
    base: string;
    documentLoader(url: string): Promise<{ contextUrl: null; documentUrl: string; document: unknown }>;
    eventHandler(call: { event: { code: string } }): void;
  }
  const jsonld: { expand(document: object, options: ExpandOptions): Promise<unknown[]> };
  export default jsonld;
}
