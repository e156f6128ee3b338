/**
 * Removes what only stack traces use from the Go runtime's function table: names, files, lines, inlined calls
 * and argument layouts. The linker has no flag for that, and they are a seventh of the gzipped wasm. No error
 * shows a trace, and the collector, stack growth and recover use only what stays.
 *
 * Nothing moves: the unused parts become zeros, and each function is marked as lacking them. The offsets below are
 * those of pcHeader and moduledata (runtime/symtab.go) and _func (runtime/runtime2.go) in the toolchain that
 * build.sh pins. Check them when it changes; a layout that is not recognised fails the build.
 */

const MAGIC = Buffer.of(0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8);
const HEADER = { functionCount: 8, names: 32, valueTables: 56, functions: 64 };
const MODULE = { functionsSize: 112, funcdata: 344 };
const FUNCTION = { name: 4, frameSize: 16, pcdataCount: 28, role: 40, funcdataCount: 43, pcdata: 44 };
/** The fields pcfile, pcln, cuOffset and startLine. */
const UNUSED_FIELDS = [20, 24, 32, 36];
/** UnsafePoint (wasm has no preemption by signal), InlTreeIndex and ArgLiveIndex, of internal/abi/symtab.go. */
const UNUSED_PCDATA = [0, 2, 3];
/** InlTree, ArgInfo and ArgLiveInfo. */
const UNUSED_FUNCDATA = [3, 5, 6];
const NO_FUNCDATA = 0xffffffff;

/** Edits the program's initial memory. */
export function stripTraceTables(memory: Buffer): void {
  const word = (address: number) => memory.readUInt32LE(address);
  const { count, names, valueTables, functions, funcdata } = locate(memory);
  const keptNames: number[] = [];
  const keptTables: number[] = [];
  const funcdataIsKept = new Map<number, boolean>();

  for (let i = 0; i < count; i++) {
    const start = functions + word(functions + 8 * i + 4);
    const pcdata = wordsFrom(start + FUNCTION.pcdata, word(start + FUNCTION.pcdataCount));
    for (const field of UNUSED_FIELDS) memory.writeUInt32LE(0, start + field);
    for (const field of pcdata.filter((_, k) => UNUSED_PCDATA.includes(k))) memory.writeUInt32LE(0, field);
    // The runtime knows its own functions by name, and reads the name of a wrapper (which has a role) when that panics.
    const name = word(start + FUNCTION.name);
    const inRuntime = /^(internal\/)?runtime/.test(memory.toString("latin1", names + name, names + name + 16));
    if (inRuntime || memory[start + FUNCTION.role] !== 0) keptNames.push(name);
    else memory.writeUInt32LE(0, start + FUNCTION.name);
    keptTables.push(...[start + FUNCTION.frameSize, ...pcdata].map(word).filter((offset) => offset > 0));

    const fields = wordsFrom(start + FUNCTION.pcdata + 4 * pcdata.length, memory[start + FUNCTION.funcdataCount]);
    for (const [k, field] of fields.entries()) {
      const used = !UNUSED_FUNCDATA.includes(k);
      if (word(field) !== NO_FUNCDATA) funcdataIsKept.set(word(field), funcdataIsKept.get(word(field)) || used);
      if (!used) memory.writeUInt32LE(NO_FUNCDATA, field);
    }
  }

  // The files' names lie between the functions' names and the value tables, and go too.
  keepOnly(memory.subarray(names, valueTables), keptNames, (region, start) => region.indexOf(0, start));
  keepOnly(memory.subarray(valueTables, functions), keptTables, endOfValueTable);
  const offsets = [...funcdataIsKept.keys()].sort((a, b) => a - b);
  for (let i = 0; i + 1 < offsets.length; i++) {
    if (!funcdataIsKept.get(offsets[i])) memory.fill(0, funcdata + offsets[i], funcdata + offsets[i + 1]);
  }
}

function locate(memory: Buffer) {
  const word = (address: number) => memory.readUInt32LE(address);
  const header = memory.indexOf(MAGIC);
  if (header >= 0) {
    const part = (field: number) => header + word(header + field);
    const [names, valueTables, functions] = [HEADER.names, HEADER.valueTables, HEADER.functions].map(part);
    // moduledata begins with pointers to the header and the names, and the funcdata follows the functions.
    const module = memory.indexOf(new Uint8Array(Uint32Array.of(header, 0, names, 0).buffer));
    const funcdata = word(module + MODULE.funcdata);
    const padding = funcdata - functions - word(module + MODULE.functionsSize);
    if (padding >= 0 && padding < 32) {
      return { count: word(header + HEADER.functionCount), names, valueTables, functions, funcdata };
    }
  }
  throw new Error("Go's function table has changed its layout; update www/build/strip.ts");
}

const wordsFrom = (address: number, count: number) => Array.from({ length: count }, (_, k) => address + 4 * k);

/** Zeroes a region, but for the items that begin at `starts`. */
function keepOnly(region: Buffer, starts: number[], endOf: (region: Buffer, start: number) => number): void {
  const kept = Buffer.alloc(region.length);
  for (const start of starts) region.copy(kept, start, start, endOf(region, start));
  kept.copy(region);
}

/** A value table is pairs of varints, and ends where a pair other than the first would begin with 0. */
function endOfValueTable(region: Buffer, start: number): number {
  const afterVarint = (at: number): number => (region[at] < 128 ? at + 1 : afterVarint(at + 1));
  let end = start;
  do end = afterVarint(afterVarint(end));
  while (region[end] !== 0);
  return end;
}
