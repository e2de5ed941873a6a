import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const MAIN = join(ROOT, "dist/cli/main.js");

/** A folder with the given files in it (objects become JSON), removed when the test ends. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "phyloweave-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(
      join(folder, name),
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
  return folder;
}

/** Starts a program, and kills it when the test ends. `exited` gives its code and output; `says` waits for a line. */
export function launch([program, ...args], { cwd, env } = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  let ended = false;
  const exited = new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (code, signal) => {
      ended = true;
      resolve({ code, signal, ...output });
    });
  });
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => kill());
  const says = (pattern) =>
    until(() => {
      const match = pattern.exec(output.stderr);
      if (!match && ended) throw new Error(`It ended without saying ${pattern}:\n${output.stderr}`);
      return match;
    });
  return { child, output, exited, kill, says };
}

/** Node's flags for a process with too little work to repay the optimising compiler. */
export const BRIEF = ["--no-opt"];

/** Starts the built command; `brief` is for one with little to compute. */
export function start(args, options) {
  return launch([process.execPath, ...(options?.brief ? BRIEF : []), MAIN, ...args.map(String)], options);
}

/** Runs the built command to its end. */
export function phyloweave(args, options) {
  return start(args, options).exited;
}

/** Runs a command that must succeed, and gives its JSON. */
export async function json(args, options) {
  const { code, stdout, stderr } = await phyloweave([...args, "--json"], options);
  if (code !== 0) throw new Error(`Exit code ${code}:\n${stderr}`);
  return JSON.parse(stdout);
}

export async function until(condition) {
  for (const deadline = Date.now() + 200_000; Date.now() < deadline; ) {
    const value = await condition();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`It never came true: ${condition}`);
}

/** The run-K files of an output folder, by name. */
export function runFiles(folder) {
  const names = readdirSync(folder).filter((name) => name.startsWith("run-"));
  if (names.length === 0) throw new Error(`${folder} has no run-K files.`);
  return Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
}
