import { InputError, quoted, suggestion } from "../input-error.ts";
import { type Parameter, summarizeParameter } from "./parameter.ts";

export interface NamedLog {
  readonly file: string;
  /** The first is the iteration. */
  readonly columns: readonly string[];
  readonly values: readonly (readonly number[])[];
}

/** Each column of some logs, a run each, after `burnIn` iterations. */
export function diagnoseLogs(logs: readonly NamedLog[], burnIn = 0): Record<string, Parameter> {
  const runs = logs.map(({ file, columns, values }) => {
    // A log that counts from 0 has had its N iterations before row N, which Tracer keeps too.
    const keepsBoundary = burnIn === 0 || values[0][0] === 0;
    const first = values[0].findIndex((iteration) => iteration > burnIn || (keepsBoundary && iteration === burnIn));
    if (first < 0) {
      const problem =
        burnIn > 0 ? `No sample is left after iteration ${burnIn}. Lower --burn-in.` : "This log has no samples yet.";
      throw new InputError(problem, undefined, file);
    }
    return (name: string) => {
      if (columns.includes(name)) return values[columns.indexOf(name)].slice(first);
      throw new InputError(
        `This log lacks the column ${quoted(name)}.${suggestion(name, columns)} Give logs of one analysis.`,
        undefined,
        file,
      );
    };
  });
  const names = new Set(logs.flatMap(({ columns }) => columns.slice(1)));
  if (names.size === 0)
    throw new InputError("This log has no column of numbers after the iteration.", undefined, logs[0].file);
  return Object.fromEntries([...names].map((name) => [name, summarizeParameter(runs.map((column) => column(name)))]));
}
