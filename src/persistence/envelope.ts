import { MltsError } from '../support/errors.js';
import { plural } from '../support/format.js';
import { tooLarge } from './format.js';
import { FORMAT_VERSION } from './migrations.js';

/** `MLTS`, between bytes that a transfer as text would alter. */
const MAGIC = [0x89, 0x4d, 0x4c, 0x54, 0x53, 0x0d, 0x0a, 0x1a];
const VERSION_AT = 8;
const LENGTH_AT = 12;
const CHECKSUM_AT = 16;
const HEADER_BYTES = 20;
const MAX_BODY_BYTES = 2 ** 32 - 1 - HEADER_BYTES;

let crcTable: Int32Array | undefined;

function crcOfByte(byte: number): number {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) {
    crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  }
  return crc;
}

/** The CRC-32 of zip and PNG. */
function crc32(bytes: Uint8Array): number {
  crcTable ??= Int32Array.from({ length: 256 }, (_, byte) => crcOfByte(byte));
  const table = crcTable;
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) {
    crc = table[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}

/** A whole file: the header, then `body`. */
export function seal(body: Uint8Array): Uint8Array<ArrayBuffer> {
  if (body.length > MAX_BODY_BYTES) {
    throw tooLarge('it takes more than 4 GiB');
  }
  const file = new Uint8Array(HEADER_BYTES + body.length);
  const header = new DataView(file.buffer);
  file.set(MAGIC);
  header.setUint32(VERSION_AT, FORMAT_VERSION, true);
  header.setUint32(LENGTH_AT, body.length, true);
  header.setUint32(CHECKSUM_AT, crc32(body), true);
  file.set(body, HEADER_BYTES);
  return file;
}

function damaged(problem: string): MltsError {
  return new MltsError('INVALID_FILE', `The file ${problem}. Copy or save it again.`);
}

function checkMagic(file: Uint8Array): void {
  if (file.length === 0) {
    throw damaged('is empty');
  }
  if (file.subarray(0, MAGIC.length).some((byte, i) => byte !== MAGIC[i])) {
    const message =
      `This is not a machine saved by mlts: it does not begin as one. ` +
      `Pass what saveMachine or serialize wrote, as bytes and not as text.`;
    throw new MltsError('INVALID_FILE', message);
  }
  if (file.length < HEADER_BYTES) {
    throw damaged(`is cut short: it ends after ${plural(file.length, 'byte')}, inside its header`);
  }
}

/** The version and body of a file that is ours, whole and unaltered. */
export function unseal(file: Uint8Array): { version: number; body: Uint8Array } {
  checkMagic(file);
  const header = new DataView(file.buffer, file.byteOffset, HEADER_BYTES);
  const version = header.getUint32(VERSION_AT, true);
  if (version > FORMAT_VERSION) {
    const message =
      `The file has format ${version}, newer than the format ${FORMAT_VERSION} that this release ` +
      `of mlts reads. Update mlts.`;
    throw new MltsError('INVALID_FILE', message);
  }
  const size = HEADER_BYTES + header.getUint32(LENGTH_AT, true);
  if (file.length !== size) {
    const fault = file.length < size ? 'is cut short' : 'is too long';
    throw damaged(`${fault}: it has ${plural(file.length, 'byte')}, and should have ${size}`);
  }
  const body = file.subarray(HEADER_BYTES);
  if (version === 0 || crc32(body) !== header.getUint32(CHECKSUM_AT, true)) {
    throw damaged('was altered or damaged: its header and checksum do not match its content');
  }
  return { version, body };
}
