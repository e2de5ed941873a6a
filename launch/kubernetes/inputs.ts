import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { buffer } from "node:stream/consumers";
import { createGzip } from "node:zlib";
import { pack } from "tar-stream";
import { stringify } from "yaml";
import { loadAnalysis } from "../../coordinator/analysis-file.ts";
import { analysisName } from "../../coordinator/run.ts";
import type { Submission } from "../submission.ts";

/** Analyses and their data, to be unpacked into one folder. */
export interface Inputs {
  /** A gzipped tar archive. */
  readonly archive: Buffer;
  /** The analysis files in it. */
  readonly analyses: string[];
  readonly hash: string;
}

/** The analysis files are written anew, with the overrides applied and each path led to its copy. */
export async function packInputs({ files, overrides }: Submission): Promise<Inputs> {
  const copies = new Map<string, string>();
  const copyOf = (path: string) => {
    const copy =
      copies.get(path) ??
      `data/${copies.size + 1}-${basename(path)
        .replace(/[^\w.-]/g, "_")
        .slice(-80)}`;
    copies.set(path, copy);
    return copy;
  };
  const analyses = files.map((file): [string, Buffer] => {
    const { model, family, settings, sampler } = loadAnalysis(file, overrides);
    const text = stringify({ model, ...(family.mapPaths(settings, copyOf) as object), sampler });
    return [`${analysisName(file)}.yaml`, Buffer.from(text)];
  });
  // The analyses have been read, so a file that is missing is one that they name and do not use.
  const data = [...copies]
    .filter(([path]) => existsSync(path))
    .map(([path, copy]): [string, Buffer] => [copy, readFileSync(path)]);

  const archive = pack();
  const hash = createHash("sha256");
  for (const [name, bytes] of [...analyses, ...data]) {
    archive.entry({ name, mtime: new Date(0) }, bytes);
    hash.update(`${name}\0${bytes.length}\0`).update(bytes);
  }
  archive.finalize();
  return {
    archive: await buffer(archive.pipe(createGzip())),
    analyses: analyses.map(([name]) => name),
    hash: hash.digest("hex"),
  };
}
