// What leaves the page as a file or on the clipboard. Users' text stays text in every form.

export type Cell = string | number | null | undefined;

export function download(name: string, extension: string, content: BlobPart) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content]));
  link.download = `${name.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase()}.${extension}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function csvCell(cell: Cell) {
  if (typeof cell !== "string") return cell == null || Number.isNaN(cell) ? "" : `${cell}`;
  // A spreadsheet would run text that starts like a formula.
  const text = /^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** The byte-order mark makes spreadsheets read the file as UTF-8. */
export const csv = (rows: Cell[][]) => `\ufeff${rows.map((row) => `${row.map(csvCell).join(",")}\n`).join("")}`;

const latexWords: Record<string, string> = {
  "\\": "textbackslash",
  "~": "textasciitilde",
  "^": "textasciicircum",
  "<": "textless",
  ">": "textgreater",
  "|": "textbar",
};
const latexSymbols = Object.fromEntries(
  "αalpha βbeta γgamma δdelta ΔDelta λlambda μmu νnu ρrho σsigma φphi χchi ψpsi ωomega ∞infty ±pm ×times ≤le ≥ge"
    .split(" ")
    .map((pair) => [pair[0], pair.slice(1)]),
);

function latexCell(text: string) {
  const escaped = [...text].map((letter) => {
    if (letter in latexWords) return `\\${latexWords[letter]}{}`;
    if (letter in latexSymbols) return `$\\${latexSymbols[letter]}$`;
    if (letter === "−") return "$-$";
    if ("&%$#_{}".includes(letter)) return `\\${letter}`;
    // After a row's closing \\, a bare [ or * would be read as its argument.
    return "[*".includes(letter) ? `{${letter}}` : letter.replace(/\s/, " ");
  });
  return escaped.join("");
}

/** A tabular for the booktabs package; `align` has l or r for each column. */
export function latex([head, ...body]: string[][], align: string) {
  const line = (row: string[]) => `${row.map(latexCell).join(" & ")} \\\\`;
  const lines = ["\\toprule", line(head), "\\midrule", ...body.map(line), "\\bottomrule"];
  return `\\begin{tabular}{${align}}\n${lines.join("\n")}\n\\end{tabular}\n`;
}

/** JSON with typed arrays as lists; NaN becomes null. */
export const json = (value: unknown) =>
  JSON.stringify(value, (_, part) => (part instanceof Float64Array ? [...part] : part));

export const htmlText = (text: string) => text.replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);
