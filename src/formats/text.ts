import { isUtf8 } from "node:buffer";
import { gunzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { InputError } from "../input-error.ts";

/** The most that a file may hold once unpacked: just under the longest string that Node can make. */
export const MAX_TEXT_BYTES = 500_000_000;

/** Enough of a file's start to tell its encoding, and text from binary. */
const SAMPLE_BYTES = 4096;

const SAVE_AS_TEXT = "Save it as plain text.";
const UNPACK = "Unpack it first; only gzip is read directly.";

/** How each kind of file starts, read as Latin-1. */
const NOT_TEXT: readonly (readonly [signature: string, kind: string, remedy: string])[] = [
  ["PK\x03\x04", "a zip archive, or a Word or Excel file", "Unpack it, or save it as plain text."],
  ["\xd0\xcf\x11\xe0", "a Word or Excel file", SAVE_AS_TEXT],
  ["{\\rtf", "an RTF (rich text) file", SAVE_AS_TEXT],
  ["%PDF-", "a PDF file", SAVE_AS_TEXT],
  ["BZh91AY", "a bzip2 archive", UNPACK],
  ["\xfd7zXZ", "an xz archive", UNPACK],
  ["\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK],
  ["7z\xbc\xaf", "a 7-Zip archive", UNPACK],
  ["BCF\x02", "a BCF file", "Convert it to VCF with `bcftools view`."],
];

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
const BYTE_ORDER_MARKS = [
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
] as const;

/** Which bytes of every four are zero when the text is mostly ASCII. */
const ZERO_PATTERNS: Readonly<Record<string, iconv.Encoding>> = {
  x000: "utf-32le",
  "000x": "utf-32be",
  x0x0: "utf-16le",
  "0x0x": "utf-16be",
};

/** A file's text, whatever its compression and encoding, with `\n` for line ends and composed (NFC) letters. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = unpack(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength));
  const start = buffer.toString("latin1", 0, SAMPLE_BYTES);
  for (const [signature, kind, remedy] of NOT_TEXT) {
    if (start.startsWith(signature)) throw new InputError(`This is ${kind}, not plain text. ${remedy}`);
  }
  if (start.startsWith("ustar", 257) && start.includes("\0")) {
    throw new InputError(`This is a tar archive, not plain text. ${UNPACK}`);
  }
  const text = withoutEndMarks(decode(buffer, start));
  if (isBinary(text)) {
    throw new InputError("This is a binary or damaged file, not plain text. Check the path, or export it as text.");
  }
  return text.replace(/\r\r\n|\r\n?|[\u0085\u2028\u2029]/g, "\n").normalize("NFC");
}

function unpack(buffer: Buffer): Buffer {
  const tooLarge = `The file holds more than the limit of ${MAX_TEXT_BYTES / 1e6} MB of text. Thin it or split it.`;
  if (buffer.length > MAX_TEXT_BYTES) throw new InputError(tooLarge);
  if (buffer[0] !== 0x1f || buffer[1] !== 0x8b) return buffer;
  try {
    return gunzipSync(buffer, { maxOutputLength: MAX_TEXT_BYTES });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") throw new InputError(tooLarge);
    if (!code?.startsWith("Z_")) throw error;
    throw new InputError(`The gzip data is damaged or cut off (${message}). Copy or compress the file again.`);
  }
}

function decode(buffer: Buffer, start: string): string {
  const encoding = wideEncodingOf(buffer, start) ?? (isUtf8(buffer) ? "utf-8" : undefined);
  if (encoding) return iconv.decode(buffer, encoding);
  // Line by line, so that one line added in an old editor does not garble the UTF-8 of the rest.
  return buffer.toString("latin1").replace(/[^\r\n]+/g, (line) => {
    const bytes = Buffer.from(line, "latin1");
    return iconv.decode(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252");
  });
}

function wideEncodingOf(buffer: Buffer, start: string): iconv.Encoding | undefined {
  for (const [mark, encoding] of BYTE_ORDER_MARKS) if (start.startsWith(mark)) return encoding;
  const zeros = [0, 0, 0, 0];
  for (let i = 0; i < start.length; i++) if (buffer[i] === 0) zeros[i % 4]++;
  const pattern = zeros.map((count) => (count > start.length / 8 ? "0" : "x")).join("");
  return ZERO_PATTERNS[pattern];
}

/** DOS programs end a file with Ctrl-Z. */
function withoutEndMarks(text: string): string {
  const trimmed = text.trimEnd();
  let end = trimmed.length;
  while (trimmed[end - 1] === "\x1a") end--;
  return end < trimmed.length ? text.slice(0, end) : text;
}

function isBinary(text: string): boolean {
  const sample = [...text.slice(0, SAMPLE_BYTES)];
  const controls = sample.filter((character) => character < " " && /\S/.test(character));
  return text.includes("\0") || controls.length > sample.length / 20;
}
