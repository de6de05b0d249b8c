// The map: a row for each sequence, with the blocks drawn to scale and the site spelled out.

const MOST_STARTS_LISTED = 4;

function track(row, lengths, longest) {
  const stretch = (kind, start, length) => {
    const style = `left: ${(100 * (start - 1)) / longest}%; width: ${(100 * length) / longest}%`;
    return html("i", { class: kind, style });
  };
  const first = Math.min(...row.starts);
  const end = Math.max(...row.starts.map((start, block) => start + lengths[block]));
  return html(
    "div",
    { class: "track", title: counted(row.length, "symbol") },
    stretch("whole", 1, row.length),
    stretch("between", first, end - first),
    ...row.starts.map((start, block) => stretch(blockClass(block), start, lengths[block])),
  );
}

// Flanks and gaps are strings. A block is a list of runs, of which every second one is mismatched.
function siteCell(piece, place, site) {
  if (!Array.isArray(piece)) {
    const side = place === 0 ? "before" : place === site.length - 1 ? "after" : "inside";
    return html("td", { class: `site ${side}` }, piece);
  }
  const runs = piece.map((run, turn) => (turn % 2 ? html("mark", {}, run) : run));
  return html("td", { class: `site ${blockClass((place - 1) / 2)}` }, ...runs);
}

function startsText(starts) {
  const listed = starts.slice(0, MOST_STARTS_LISTED).map(String);
  return [...listed, ...(starts.length > listed.length ? ["…"] : [])].join(", ");
}

function mapTable({ rows, lengths }, data) {
  const longest = Math.max(...rows.map((row) => row.length));
  const scale = html("div", { class: "scale" }, html("span", {}, "1"), html("span", {}, number(longest)));
  const columns = [
    ["name", "Sequence", (row) => html("div", { title: row.name }, row.name)],
    ["place", scale, (row) => track(row, lengths, longest)],
    ["starts", "Blocks at", (row) => startsText(row.starts)],
    data.bothStrands && ["strand", "Strand", (row) => (row.reverse ? "−" : "+")],
    data.hasMismatches && ["mismatches", "Mismatches", (row) => `${row.mismatches}`],
  ].filter(Boolean);
  const headings = columns.map(([kind, heading]) => html("th", { scope: "col", class: kind }, heading));
  const siteHeading = html("th", { scope: "col", colspan: 2 * lengths.length + 1 }, "Site");
  const cells = (row) => columns.map(([kind, , content]) => html("td", { class: kind }, content(row)));
  return html(
    "table",
    { class: data.alphabet },
    html("thead", {}, html("tr", {}, ...headings, siteHeading)),
    html("tbody", {}, ...rows.map((row) => html("tr", {}, ...cells(row), ...row.site.map(siteCell)))),
  );
}

function mapFigure(details, data) {
  const { rows, support, blocks, lengths } = details;
  const legend = [
    `The best occurrence in each sequence that has the motif (${number(support)} in all).`,
    data.hasMismatches && "Mismatches are underlined.",
    data.bothStrands && "A site reads along its own strand.",
  ];
  const cuts = [
    rows.length < support &&
      `The map has the first ${rows.length} of ${counted(support, "sequence")}; the logo and the spreads count all.`,
    lengths.length < blocks && `The map has the first ${lengths.length} of ${counted(blocks, "block")}.`,
  ];
  return [
    html("h2", {}, "Where it lies"),
    html("p", { class: "note" }, legend.filter(Boolean).join(" ")),
    ...cuts.filter(Boolean).map(omission),
    ...(rows.length ? [scrolling("Map of the sequences", mapTable(details, data))] : []),
  ];
}
