/**
 * Removes what only stack traces use from the Go runtime's function table: files, lines and inlined calls.
 * The linker has no flag for that, and they are a tenth of the gzipped wasm. Errors never show a stack trace.
 *
 * The layouts are pcHeader in runtime/symtab.go and _func in runtime/runtime2.go. The magic number changes
 * with them, so a toolchain with another layout fails the build.
 */

const MAGIC = Buffer.of(0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8);
const HEADER = { functionCount: 8, valueTables: 56, functionTable: 64 };
const FUNCTION = { frameSize: 16, file: 20, line: 24, dataCount: 28, startLine: 36, data: 44 };
/** Of a function's further tables, those for preemption by signal (which wasm lacks), inlined calls and printed arguments. */
const UNUSED_DATA = [0, 2, 3];

/** Edits the program's initial memory. Nothing moves: unused parts become zeros, and a zero offset means no table. */
export function stripTraceTables(memory: Buffer): void {
  const header = memory.indexOf(MAGIC);
  if (header < 0) throw new Error("Go's function table has changed its layout; update www/build/strip.ts");
  const word = (address: number) => memory.readUInt32LE(address);
  const functions = header + word(header + HEADER.functionTable);
  const tables = memory.subarray(header + word(header + HEADER.valueTables), functions);
  const kept = Buffer.alloc(tables.length);

  for (let i = 0; i < word(header + HEADER.functionCount); i++) {
    const start = functions + word(functions + 8 * i + 4);
    const data = Array.from({ length: word(start + FUNCTION.dataCount) }, (_, k) => FUNCTION.data + 4 * k);
    const unused = data.filter((_, k) => UNUSED_DATA.includes(k));
    for (const field of [FUNCTION.file, FUNCTION.line, FUNCTION.startLine, ...unused])
      memory.writeUInt32LE(0, start + field);
    for (const field of [FUNCTION.frameSize, ...data]) {
      const offset = word(start + field);
      if (offset > 0) tables.copy(kept, offset, offset, endOfTable(tables, offset));
    }
  }
  kept.copy(tables);
}

/** A table is pairs of varints, and ends where a pair other than the first would begin with 0. */
function endOfTable(tables: Buffer, start: number): number {
  const afterVarint = (at: number): number => (tables[at] < 128 ? at + 1 : afterVarint(at + 1));
  let end = start;
  do end = afterVarint(afterVarint(end));
  while (tables[end] !== 0);
  return end;
}
