"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const grouped = new Intl.NumberFormat("en-US").format;

/** A new element. Children that are strings stay text. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * The page's table. It sorts and filters all its rows, but builds only one page of them.
 *
 * A column has a `heading` and a `key` to sort by, and may have a `cell` to show and a `className`.
 * `accepts` filters rows, besides the words typed. `detail` gives what a selected row unfolds.
 */
class Table {
  static PAGE = 50;

  constructor({ rows, columns, accepts = () => true, detail }) {
    if (!rows.some((row) => row.description)) columns = columns.filter((it) => it !== descriptions);
    Object.assign(this, { rows, columns, accepts, detail, unfolded: new Set() });
    this.headings = columns.map((column) => {
      const button = element("button", { onclick: () => this.sortBy(column) }, column.heading);
      return element("th", { scope: "col", className: column.className ?? "" }, button);
    });
    byId("table").createTHead().append(element("tr", {}, ...this.headings));
    this.body = byId("table").createTBody();
    byId("filters").oninput = () => this.select();
    byId("previous").onclick = () => this.show(this.first - Table.PAGE);
    byId("next").onclick = () => this.show(this.first + Table.PAGE);
    this.select();
  }

  sortBy(column) {
    this.sign = column === this.sorted ? -this.sign : 1;
    this.sorted = column;
    const order = this.sign > 0 ? "ascending" : "descending";
    this.headings.forEach((heading, place) => {
      heading.setAttribute("aria-sort", this.columns[place] === column ? order : "none");
    });
    this.select();
  }

  select() {
    const words = byId("words").value.toLowerCase().split(/\s+/);
    this.selected = this.rows.filter((row) => {
      const text = `${row.id} ${row.description}`.toLowerCase();
      return this.accepts(row) && words.every((word) => text.includes(word));
    });
    if (this.sorted) {
      const { key } = this.sorted;
      const collator = new Intl.Collator("en", { numeric: true });
      const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b || 0);
      this.selected.sort((a, b) => this.sign * compare(key(a), key(b)));
    }
    this.show(0);
  }

  show(first) {
    const rows = this.selected.slice(first, first + Table.PAGE);
    const [last, all] = [first + rows.length, this.selected.length];
    this.first = first;
    this.body.replaceChildren(...rows.flatMap((row) => this.lines(row)));
    byId("shown").value = all ? `${grouped(first + 1)}–${grouped(last)} of ${grouped(all)}` : "None";
    byId("previous").disabled = first === 0;
    byId("next").disabled = last === all;
  }

  /** A row's line, and under it the detail if that is unfolded. */
  lines(row) {
    const cells = this.columns.map(({ key, cell = key, className = "" }) =>
      element("td", { className }, cell(row)),
    );
    const line = element("tr", {}, ...cells);
    if (!this.detail) return [line];

    const below = element("tr", { className: "detail" });
    const draw = () => {
      const isOpen = this.unfolded.has(row);
      line.setAttribute("aria-expanded", isOpen);
      below.hidden = !isOpen;
      if (isOpen) below.replaceChildren(element("td", { colSpan: cells.length }, this.detail(row)));
    };
    line.tabIndex = 0;
    line.onclick = () => {
      if (!this.unfolded.delete(row)) this.unfolded.add(row);
      draw();
    };
    line.onkeydown = (event) => {
      if (event.key === "Enter") line.click();
    };
    draw();
    return [line, below];
  }

  /** Turns to a row and unfolds it. Filters that hide it are cleared. */
  reveal(row) {
    if (!this.selected.includes(row)) {
      for (const filter of byId("filters").querySelectorAll("input, select")) filter.value = "";
      this.select();
    }
    const place = this.selected.indexOf(row);
    this.unfolded.add(row);
    this.show(place - (place % Table.PAGE));
    const line = this.body.querySelectorAll("[aria-expanded]")[place % Table.PAGE];
    line.scrollIntoView({ block: "center" });
    line.focus();
  }
}

/** A column of counts. */
const counts = (heading, key) => ({ heading, key, cell: (row) => grouped(key(row)) });

const descriptions = {
  heading: "Description",
  className: "text wide",
  key: (row) => row.description,
  cell: (row) => element("span", { title: row.description }, row.description),
};
