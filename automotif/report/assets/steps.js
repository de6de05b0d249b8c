// The chosen motif in the construction: its path in MS, its factors, and its blocks in the strings.

function lightUp({ path, factors, lengths, starts }) {
  for (const element of byId("construction").querySelectorAll(".lit")) {
    element.classList.remove("lit", "b0", "b1");
  }
  for (const id of path) byId(id).classList.add("lit");
  for (const row of factors) byId("repetitions").tBodies[0].rows[row].classList.add("lit");
  for (const [string, places] of starts) {
    const cells = [...byId("strings").rows[string].querySelectorAll("td")];
    places.forEach((start, block) => {
      for (const cell of cells.slice(start, start + lengths[block])) cell.classList.add("lit", blockClass(block));
    });
  }
}

// A second way to choose, beside MS, since the table is far above it.
function connectChooser(chooser, table) {
  chooser.append(...table.ranked.map((row) => html("option", {}, table.motifCell(row).textContent)));
  chooser.addEventListener("change", () => table.choose(table.ranked[chooser.selectedIndex]));
}

function tidyDrawing(drawing) {
  // Graphviz's titles are made-up ids, which would show as tooltips.
  for (const title of drawing.querySelectorAll("title")) title.remove();
  // It shrinks to fit the page only as far as it stays legible, and then it scrolls.
  drawing.style.minWidth = `${0.75 * drawing.viewBox.baseVal.width}px`;
}
