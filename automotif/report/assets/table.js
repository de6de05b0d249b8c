// The table of motifs: sorting, filtering, and choosing a row by mouse or keyboard.

class MotifTable {
  constructor(table, onChoice) {
    this.table = table;
    this.body = table.tBodies[0];
    this.ranked = [...this.body.rows];
    this.onChoice = onChoice;
    this.body.addEventListener("click", (event) => this.choose(event.target.closest("tr")));
    this.body.addEventListener("keydown", (event) => this.move(event));
    for (const heading of table.tHead.rows[0].cells) {
      heading.addEventListener("click", () => this.sortBy(heading));
    }
  }

  get visible() {
    return [...this.body.rows].filter((row) => !row.hidden);
  }

  motifCell(row) {
    return row.cells[1];
  }

  choose(chosen) {
    if (!chosen) return;
    this.chosen = chosen;
    for (const row of this.ranked) row.setAttribute("aria-selected", row === chosen);
    this.placeTabStop();
    this.onChoice(Number(chosen.dataset.index), this.motifCell(chosen));
  }

  // The rows are one stop for the Tab key, and the arrows move among them.
  placeTabStop() {
    const stop = this.chosen.hidden ? this.visible[0] : this.chosen;
    for (const row of this.ranked) row.tabIndex = row === stop ? 0 : -1;
  }

  move(event) {
    const rows = this.visible;
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    const step = { ...steps, Enter: 0, " ": 0 }[event.key];
    if (step === undefined) return;
    event.preventDefault();
    const row = rows[Math.max(0, Math.min(rows.length - 1, rows.indexOf(event.target) + step))];
    this.choose(row);
    row.focus();
  }

  sortBy(heading) {
    const reversed = { ascending: "descending", descending: "ascending" };
    const order = reversed[heading.getAttribute("aria-sort")] ?? heading.dataset.first;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", order);
    const key = (row) => {
      const cell = row.cells[heading.cellIndex];
      return "key" in cell.dataset ? Number(cell.dataset.key) : cell.textContent;
    };
    const sign = order === "ascending" ? 1 : -1;
    this.body.append(...[...this.ranked].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b)))));
    this.table.parentElement.scrollTop = 0;
  }

  // Returns how many rows are left. The choice moves to one of them, if there is any.
  filter(text) {
    for (const row of this.ranked) {
      row.hidden = !this.motifCell(row).textContent.toLowerCase().includes(text.toLowerCase());
    }
    if (this.chosen.hidden) this.choose(this.visible[0]);
    this.placeTabStop();
    return this.visible.length;
  }
}
