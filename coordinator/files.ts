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
import { decodeText, MAX_TEXT_BYTES } from "../src/formats/text.ts";
import { InputError, inFile } from "../src/input-error.ts";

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

/** A user's file as text, in whatever encoding it was saved. */
export function readText(path: string): string {
  return inFile(path, () => {
    let bytes: Uint8Array | undefined;
    try {
      if (statSync(path).size <= MAX_TEXT_BYTES) bytes = readFileSync(path);
    } catch (error) {
      throw new InputError(
        `Cannot read this file: ${causeOf(error)}. Check the path; in an analysis file it is relative to that file.`,
      );
    }
    if (!bytes)
      throw new InputError(
        `This file is larger than the limit of ${Math.round(MAX_TEXT_BYTES / 1e6)} MB. Thin the data.`,
      );
    return decodeText(bytes);
  });
}

/** Gives nothing for what is not a readable, regular file: `readText` then reads it, or says why it cannot. */
readText.chunks = function* (path: string): Generator<Uint8Array> {
  let file: number;
  try {
    if (!statSync(path).isFile()) return;
    file = openSync(path, "r");
  } catch {
    return;
  }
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
};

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
