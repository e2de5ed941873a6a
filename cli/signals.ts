/** Aborts on the signals by which users and schedulers ask for a stop. Listening for SIGUSR1 also keeps Node's debugger shut. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGTERM", "SIGINT", "SIGUSR1"]) process.on(name, () => controller.abort());
  return controller.signal;
}
