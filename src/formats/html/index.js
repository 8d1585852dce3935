function ending(page) {
  if (page.library) return "searched a library";
  const text = page.converged ? "converged" : "not converged";
  return page.drifted ? `drifted in round ${page.drifted}, ${text}` : text;
}

new Table({
  rows: Object.entries(data).map(([file, entry]) => ({ file, ...entry })),
  columns: [
    {
      heading: "Query",
      className: "text id",
      key: (page) => page.id,
      cell: (page) =>
        element("a", { href: `./${encodeURIComponent(page.file)}`, title: page.file }, page.id),
    },
    descriptions,
    counts("Length", (page) => page.length),
    counts("Hits", (page) => page.hits),
    counts("In profile", (page) => page.included),
    counts("Rounds", (page) => page.rounds),
    {
      heading: "Outcome",
      className: "text",
      key: ending,
      cell: (page) => element(page.drifted ? "mark" : "span", {}, ending(page)),
    },
  ],
});
