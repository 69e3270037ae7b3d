// What Emscripten makes of decoder/.

declare module 'decoder' {
  export interface Exports {
    _viewer_open(size: number): void;
    _viewer_page(number: number): void;
    _viewer_source(): void;
  }

  export default function create(settings: {
    host: object;
    instantiateWasm(
      imports: WebAssembly.Imports,
      done: (instance: WebAssembly.Instance) => void,
    ): object;
  }): Promise<Exports>;
}
