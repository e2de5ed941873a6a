import { launch } from "../support/command.js";

/** Runs a program that must succeed, and gives what it prints. */
export async function outputOf(command, options) {
  const { code, stdout, stderr } = await launch(command, options).exited;
  if (code !== 0) throw new Error(`${command.join(" ")} gave exit code ${code}:\n${stdout}${stderr}`);
  return stdout.trim();
}
