import {
  closeSync,
  fsyncSync,
  openSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { Failure } from "../src/failure.ts";
import { type Guess, nonAsciiWords } from "../src/formats/code-pages.ts";
import { unpacked } from "../src/formats/lines.ts";
import { decodeText, MAX_TEXT_BYTES, tooMuchText } from "../src/formats/text.ts";
import { InputError, inFile, quoted } from "../src/input-error.ts";
import type { ReadText } from "../src/models/family.ts";

/** The machine refused to store something. The message says what, why, and what is still safe. */
export class StorageError extends Failure {
  override readonly name = "StorageError";
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "part of the path is a file, not a folder",
  EEXIST: "a file of that name is in the way",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "the file has reached the size limit",
};

/** Why a file operation failed, in words. */
export function causeOf(error: unknown): string {
  return CAUSES[errorCode(error) ?? ""] ?? (error as Error).message;
}

/** How much of a file is searched for the names that another file may spell in a code page. */
const COMPANION_BYTES = 4_000_000;
/** A file for each locus may mean thousands in one code page. */
const MOST_GUESS_WARNINGS = 5;

/**
 * Reads files that go together. One in a legacy code page is read in the page that best matches the words of
 * `settings`, of the files read before it, and of those `companions` that are in Unicode; `onGuess` is told.
 */
export function textReader(
  onGuess: (warning: string) => void,
  companions: readonly string[] = [],
  settings = "",
): Required<ReadText> & ReadText {
  const guessed = new Set<string>();
  let known: Set<string> | undefined;
  const knownWords = () =>
    (known ??= new Set([settings, ...companions.slice(0, 20).map(unicodeStart)].flatMap(nonAsciiWords)));
  const decode = (bytes: Uint8Array, path: string) => {
    let guess: Guess | undefined;
    const text = decodeText(bytes, { knownWords, onGuess: (made) => (guess = made) });
    if (!guess) return text;
    for (const word of nonAsciiWords(text.slice(0, COMPANION_BYTES))) knownWords().add(word);
    if (!guessed.has(path) && guessed.add(path).size <= MOST_GUESS_WARNINGS) {
      onGuess(
        `${path} is not in UTF-8, and was read as ${guess.encoding}, which gives ${quoted(guess.example)}. If that is wrong, save it as UTF-8.`,
      );
    }
    return text;
  };
  return Object.assign((path: string) => inFile(path, () => decode(readBytes(path), path)), { chunks, decode });
}

/** A user's file as text, in whatever encoding it was saved. A guess at that becomes a warning of the process. */
export const readText: ReadText = Object.assign((path: string) => alone()(path), {
  chunks,
  decode: (bytes: Uint8Array, path: string) => alone().decode(bytes, path),
});

const alone = () => textReader((warning) => process.emitWarning(warning));

/** "" for a file in a code page, and for one with a fault, which is reported when the file is read in earnest. */
function unicodeStart(path: string): string {
  const pieces: Buffer[] = [];
  let [size, isLegacy] = [0, false];
  try {
    for (const piece of unpacked(chunks(path))) {
      pieces.push(piece);
      size += piece.length;
      if (size > COMPANION_BYTES) break;
    }
    const bytes = Buffer.concat(pieces);
    const whole =
      size > COMPANION_BYTES
        ? bytes.subarray(
            0,
            bytes.findLastIndex((byte) => byte < 0x80),
          )
        : bytes;
    const text = decodeText(whole, { onGuess: () => (isLegacy = true) });
    return isLegacy ? "" : text;
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}

function readBytes(path: string): Uint8Array {
  try {
    const stats = statSync(path);
    if (stats.size > MAX_TEXT_BYTES) throw tooMuchText();
    if (stats.isFile()) return readFileSync(path);
    // A pipe has no size, and may have no end.
    const pieces: Uint8Array[] = [];
    let size = 0;
    for (const piece of piecesOf(openSync(path, "r"))) {
      size += piece.length;
      if (size > MAX_TEXT_BYTES) throw tooMuchText();
      pieces.push(Buffer.from(piece));
    }
    return Buffer.concat(pieces);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `Cannot read this file: ${causeOf(error)}. Check the path; in an analysis file it is relative to that file.`,
    );
  }
}

/** Gives nothing for what is not a readable, regular file: `readText` then reads it, or says why it cannot. */
function* chunks(path: string): Generator<Uint8Array> {
  let file: number;
  try {
    if (!statSync(path).isFile()) return;
    file = openSync(path, "r");
  } catch {
    return;
  }
  yield* piecesOf(file);
}

/** Reads an open file to its end, and closes it. */
function* piecesOf(file: number): Generator<Uint8Array> {
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(2 ** 16);
      const size = readSync(file, chunk);
      if (size === 0) return;
      yield chunk.subarray(0, size);
    }
  } finally {
    closeSync(file);
  }
}

/** Runs a write to `path`, and turns the system's refusal into a StorageError. */
export function storing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    throw new StorageError(
      `Cannot write ${path}: ${causeOf(error)}. The last checkpoint, if there is one, is intact: mend this and run the same command again.`,
    );
  }
}

/** Replaces a file all at once: a crash leaves the old one or the new. `beforeRename` runs when the new one is safe. */
export function replaceFile(path: string, content: string | Uint8Array, beforeRename?: () => void): void {
  const temporary = `${path}.${process.pid}.tmp`;
  storing(path, () => {
    try {
      withFile(temporary, "w", (file) => {
        writeFileSync(file, content);
        fsyncSync(file);
      });
      beforeRename?.();
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  });
  try {
    withFile(dirname(path), "r", fsyncSync);
  } catch {
    // Windows and some network file systems cannot sync a folder. The rename is atomic there all the same.
  }
}

export function withFile<T>(path: string, flags: string | number, use: (file: number) => T): T {
  const file = openSync(path, flags);
  try {
    return use(file);
  } finally {
    closeSync(file);
  }
}
