/** Hands the reader a file. Nothing leaves the browser. */
function download(name, lines) {
  const file = new Blob(lines.map((line) => `${line}\n`));
  const link = element("a", { href: URL.createObjectURL(file), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}

/** A line of CSV. As in psifer's own tables, no text can start a spreadsheet's formula. */
function csv(cells) {
  const spell = (cell) => {
    if (typeof cell !== "string") return cell;
    const inert = /^\s*[=+\-@#]/.test(cell) ? `'${cell}` : cell;
    return /[",]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  return cells.map(spell).join(",");
}

