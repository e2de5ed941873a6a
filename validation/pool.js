import { Piscina } from "piscina";

/** `map` calls a module's export on each input, and gives the results in the inputs' order on any number of threads. */
export function openPool(threads) {
  const piscina = new Piscina({ minThreads: threads, maxThreads: threads });
  return {
    map: (module, name, inputs) => Promise.all(inputs.map((input) => piscina.run(input, { filename: module, name }))),
    close: () => piscina.destroy(),
  };
}
