/** One word for bash, whatever is in it. It stays on one line, so a scheduler cannot take part of it for a directive. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  if (!/\p{Cc}/u.test(text)) return `'${text.replaceAll("'", "'\\''")}'`;
  const bytes = (character: string) => Buffer.from(character).toString("hex").replace(/../g, "\\x$&");
  return `$'${text.replace(/[\p{Cc}'\\]/gu, bytes)}'`;
}

/** A path as an argument, which must not be taken for a flag. */
export const shellPath = (path: string) => shellWord(path.startsWith("-") ? `./${path}` : path);

export const shellCommand = (words: readonly string[]) => words.map(shellWord).join(" ");

export function assignments(variables: Record<string, string | number | undefined | readonly string[]>): string[] {
  return Object.entries(variables).map(
    ([name, value = ""]) =>
      `${name}=${typeof value === "object" ? `(${shellCommand(value)})` : shellWord(String(value))}`,
  );
}
