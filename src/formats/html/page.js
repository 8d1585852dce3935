const best = (hit) => hit.alignments[0];
const identity = (alignment) => (100 * alignment.identities) / alignment.letters.length;
const onQuery = (alignment) => alignment.query.map((number) => data.offset + number);

function evalue(alignment) {
  const value = Number(alignment.evalue);
  if (value === 0) return "0";
  return value < 0.001 ? value.toExponential(1) : String(Number(value.toPrecision(2)));
}

/** An alignment as BLAST prints it, in blocks of 60 columns. */
function spell(alignment) {
  let [inQuery, inTarget] = [data.offset + alignment.query[0], alignment.target[0]];
  const line = (name, first, letters, next) =>
    `${name} ${String(first).padStart(7)}  ${letters}  ${next - 1}`;
  const blocks = alignment.letters.match(/.{1,60}/g).map((block) => {
    const [firstInQuery, firstInTarget] = [inQuery, inTarget];
    let [query, marks, target] = ["", "", ""];
    for (const letter of block) {
      const a = /[a-z.]/.test(letter) ? "-" : data.query[inQuery++ - 1 - data.offset];
      const b = letter === "." ? "*" : letter.toUpperCase();
      if (b !== "-") inTarget++;
      query += a;
      marks += a === b ? a : data.similar[a].includes(b) ? "+" : " ";
      target += b;
    }
    return [
      line("Query ", firstInQuery, query, inQuery),
      " ".repeat(16) + marks,
      line("Target", firstInTarget, target, inTarget),
    ].join("\n");
  });
  return blocks.join("\n\n");
}

function detail(hit) {
  const parts = hit.alignments.flatMap((alignment) => {
    const { bits, identities, letters } = alignment;
    const figures = `E = ${evalue(alignment)} · ${bits} bits · ${identities} of ${letters.length} identical`;
    return [element("p", {}, figures), element("pre", {}, spell(alignment))];
  });
  return element("div", {}, element("b", {}, `${hit.id} ${hit.description}`), ...parts);
}

/** The stretches of the query that a hit aligns with. */
function spans(hit) {
  const percent = (residues) => `${(100 * residues) / data.query.length}%`;
  const bars = hit.alignments.map(({ query: [first, last] }) => {
    const bar = element("i", { className: hit.colour });
    Object.assign(bar.style, { left: percent(first - 1), width: percent(last - first + 1) });
    return bar;
  });
  const title = hit.alignments.map((alignment) => onQuery(alignment).join("–")).join(", ");
  return element("div", { className: "spans", title }, ...bars);
}

function accepts(hit) {
  const choice = byId("choice")?.value ?? "";
  const choices = { "": true, in: hit.included, out: !hit.included, new: hit.new === true };
  const isChosen = choices[choice] ?? hit.round === +choice;
  return isChosen && !(Number(best(hit).evalue) > parseFloat(byId("cutoff").value));
}

/** A control within a row, which must not unfold that row as well. */
function control(tag, properties, ...children) {
  const keep = (event) => event.stopPropagation();
  return element(tag, { onclick: keep, onkeydown: keep, ...properties }, ...children);
}

const linked = ({ id, url }) =>
  url ? control("a", { href: url, target: "_blank", rel: "noreferrer" }, id) : id;

const exactId = (hit) => hit.exact ?? hit.id;
const excluded = new Set(data.excluded);

function showExcluded() {
  byId("save-ids").textContent = `Download exclusion list (${grouped(excluded.size)})`;
}

function tickBox(hit) {
  const id = exactId(hit);
  const onchange = ({ target }) => {
    if (target.checked) excluded.add(id);
    else excluded.delete(id);
    showExcluded();
  };
  const ariaLabel = `Exclude ${hit.id}`;
  return control("input", { type: "checkbox", checked: excluded.has(id), ariaLabel, onchange });
}

const isUpdate = data.hits.some((hit) => "new" in hit);
const novelty = {
  heading: "New",
  key: (hit) => +!hit.new,
  cell: (hit) => (hit.new ? element("mark", {}, "new") : ""),
};

const inclusion = [
  { heading: "Round", key: (hit) => hit.round || Infinity, cell: (hit) => hit.round || "–" },
  {
    heading: "E-value then",
    key: (hit) => +(hit.entered ?? Infinity),
    cell: (hit) => (hit.entered ? evalue({ evalue: hit.entered }) : "–"),
  },
  {
    heading: "In profile",
    key: (hit) => (hit.included ? "yes" : "no") + (hit.forced ? ", forced" : ""),
  },
  { heading: "Exclude", key: (hit) => +!excluded.has(exactId(hit)), cell: tickBox },
];

const table = new Table({
  rows: data.hits,
  accepts,
  detail,
  columns: [
    { heading: "Target", className: "text id", key: (hit) => hit.id, cell: linked },
    ...(isUpdate ? [novelty] : []),
    descriptions,
    { heading: "On the query", className: "text map", key: (hit) => best(hit).query[0], cell: spans },
    { heading: "E-value", key: (hit) => +best(hit).evalue, cell: (hit) => evalue(best(hit)) },
    { heading: "Bits", key: (hit) => +best(hit).bits, cell: (hit) => best(hit).bits },
    {
      heading: "Identity",
      key: (hit) => identity(best(hit)),
      cell: (hit) => `${Math.floor(identity(best(hit)))}%`,
    },
    counts("Length", (hit) => hit.length),
    ...(data.library ? [] : inclusion),
  ],
});

/** The columns of the download, under their keywords for --format. */
const fields = {
  sseqid: (hit) => exactId(hit),
  evalue: (_, alignment) => +alignment.evalue,
  bitscore: (_, alignment) => +alignment.bits,
  nident: (_, alignment) => alignment.identities,
  length: (_, alignment) => alignment.letters.length,
  qstart: (_, alignment) => onQuery(alignment)[0],
  qend: (_, alignment) => onQuery(alignment)[1],
  sstart: (_, alignment) => alignment.target[0],
  send: (_, alignment) => alignment.target[1],
  slen: (hit) => hit.length,
  ...(data.library ? {} : { included: (hit) => +hit.included, firstround: (hit) => hit.round || "N/A" }),
  ...(isUpdate ? { new: (hit) => ("new" in hit ? +hit.new : "N/A") } : {}),
  sdescription: (hit) => hit.description,
};

byId("save-table").onclick = () => {
  const line = (hit, alignment) => Object.values(fields).map((field) => field(hit, alignment));
  const lines = table.selected.flatMap((hit) => hit.alignments.map((it) => line(hit, it)));
  download("hits.csv", [Object.keys(fields), ...lines].map(csv));
};

if (!data.library) {
  byId("save-ids").onclick = () => download("exclude-ids.txt", [...excluded]);
  showExcluded();
  if (isUpdate) byId("choice").add(new Option("New since the earlier run", "new"));
}

for (const domain of document.querySelectorAll(".chain button")) {
  domain.onclick = () => table.reveal(data.hits[domain.dataset.hit]);
}

// Each band of the map is a filter of the table, and each of its lines leads to a row.
for (const band of document.querySelectorAll(".band")) {
  const round = Number(band.dataset.round);
  const hits = data.hits.filter((hit) => hit.round === round);
  const hitAt = (event) => {
    const box = band.getBoundingClientRect();
    const row = Math.floor((hits.length * (event.clientY - box.top)) / box.height);
    return hits[Math.max(0, Math.min(row, hits.length - 1))];
  };
  const tip = band.appendChild(document.createElementNS(band.namespaceURI, "title"));
  band.onmousemove = (event) => {
    const hit = hitAt(event);
    tip.textContent = `${hit.id} ${hit.description} (E = ${evalue(best(hit))})`;
  };
  band.onclick = (event) => table.reveal(hitAt(event));
  byId("choice").add(new Option(round ? `Found in round ${round}` : "Never included", round));
}

const panels = byId("panels");

// The depth track leads to a position of the profile.
document.querySelector(".depth")?.addEventListener("click", (event) => {
  const box = event.currentTarget.getBoundingClientRect();
  const share = (event.clientX - box.left) / box.width;
  panels.scrollLeft = share * panels.scrollWidth - panels.clientWidth / 2;
  panels.scrollIntoView({ block: "nearest" });
});

panels.onpointermove = (event) => {
  const { column, row, tops, letters, positions } = data.profile;
  const box = panels.getBoundingClientRect();
  const place = Math.floor((event.clientX - box.left + panels.scrollLeft) / column);
  const [inPssm, inMap] = tops.map((top) => Math.floor((event.clientY - box.top - top) / row));
  if (!positions[place]) return;
  const { bits, depth, scores, mutations } = positions[place];
  const name = `${data.query[place]}${data.offset + place + 1}`;
  const parts = [name, `${bits} bits`, `depth ${grouped(depth)}`];
  if (letters[inPssm]) parts.push(`${letters[inPssm]} scores ${scores[inPssm]}`);
  if (inMap in mutations) {
    parts.push(`${name}${letters[inMap]} scores ${(mutations[inMap] / 10).toFixed(1)}`);
  }
  byId("readout").value = parts.join(" · ");
};
