// The sequence logo. Molecules get stretched letters in bits; text and tokens get labelled shares.

const LOGO = { top: 8, height: 110, axis: 44, below: 28, font: "bold 100px Arial, sans-serif" };

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const LETTER_COLOURS = {
  nucleic: { A: "#009e73", C: "#0072b2", G: "#e69f00", TU: "#d55e00" },
  protein: { AVLIPWFM: "#1f2933", GSTYC: "#009e73", NQ: "#cc79a7", KRH: "#0072b2", DE: "#d55e00" },
};

const ruler = document.createElement("canvas").getContext("2d");

function measured(text, font) {
  ruler.font = font;
  return ruler.measureText(text);
}

// The ink of the letter fills the box exactly, whichever font the browser has.
function stretchedLetter(letter, box, alphabet) {
  const ink = measured(letter, LOGO.font);
  const inkWidth = ink.actualBoundingBoxLeft + ink.actualBoundingBoxRight;
  const scaleX = box.width / Math.max(inkWidth, 50);
  const scaleY = box.height / (ink.actualBoundingBoxAscent + ink.actualBoundingBoxDescent || 72);
  const x = box.x + (box.width - inkWidth * scaleX) / 2 + ink.actualBoundingBoxLeft * scaleX;
  const y = box.y + ink.actualBoundingBoxAscent * scaleY;
  const colours = Object.entries(LETTER_COLOURS[alphabet === "protein" ? "protein" : "nucleic"]);
  const [, colour] = colours.find(([letters]) => letters.includes(letter)) ?? [, "#1f2933"];
  const transform = `matrix(${scaleX} 0 0 ${scaleY} ${x} ${y})`;
  return svg("text", { class: "letter", transform, style: `font: ${LOGO.font}; fill: ${colour}` }, letter);
}

function labelledShare(symbol, box, share) {
  const name = symbol === " " ? "␣" : symbol;
  const tip = svg("title", {}, `${name}: ${Math.round(100 * share)}%`);
  const middle = { x: box.x + box.width / 2, y: box.y + box.height / 2 + 4 };
  const label = box.height < 13 ? [] : [svg("text", middle, name)];
  return svg("g", { class: "share" }, tip, svg("rect", { ...box, rx: 2 }), ...label);
}

function columnWidth(stack, data) {
  if (data.bits) return 26;
  return Math.max(26, ...stack.map(([symbol]) => measured(symbol, "13px monospace").width + 14));
}

function logoStack(stack, x, width, data) {
  let y = LOGO.top + LOGO.height;
  return stack.map(([symbol, share]) => {
    const height = share * LOGO.height;
    y -= height;
    const box = { x: x + 1, y, width: width - 2, height: Math.max(height - 0.6, 0.1) };
    return data.bits ? stretchedLetter(symbol, box, data.alphabet) : labelledShare(symbol, box, share);
  });
}

// One block or gap, with a bar and a name under it. Returns the drawing and where it ends.
function logoPart(part, left, data) {
  const isBlock = "block" in part;
  const group = svg("g", { class: isBlock ? blockClass(part.block) : "gap" });
  let right = left;
  for (const stack of part.stacks) {
    const width = columnWidth(stack, data);
    group.append(...logoStack(stack, right, width, data));
    right += width;
  }
  let name = isBlock ? `block ${part.block + 1}` : `gap of ${range(...part.gap)}`;
  if (right === left) right += 6.5 * name.length + 8;
  if (right - left < 50) name = isBlock ? `#${part.block + 1}` : "";
  const y = LOGO.top + LOGO.height + 6;
  group.append(
    svg("line", { class: "under", x1: left + 1, x2: right - 1, y1: y, y2: y }),
    svg("text", { x: (left + right) / 2, y: y + 17 }, name),
  );
  return [group, right];
}

function logoAxis(bits) {
  const ticks = bits ? [0, 1, 2, 3, 4].filter((bit) => bit <= bits) : [0, 50, 100];
  const x = LOGO.axis - 6;
  const y = (tick) => LOGO.top + LOGO.height * (1 - tick / (bits ?? 100));
  const marks = ticks.map((tick) => `M${x} ${y(tick)}h-4`).join("");
  return svg(
    "g",
    { class: "axis" },
    svg("path", { d: `M${x} ${LOGO.top}v${LOGO.height}${marks}` }),
    ...ticks.map((tick) => svg("text", { class: "end", x: x - 7, y: y(tick) + 4 }, `${tick}`)),
    svg("text", { transform: `translate(10 ${LOGO.top + LOGO.height / 2}) rotate(-90)` }, bits ? "bits" : "%"),
  );
}

function logoFigure(logo, data) {
  const drawing = svg("svg", { role: "img", "aria-label": "Sequence logo" }, logoAxis(data.bits));
  let right = LOGO.axis;
  for (const part of logo.parts) {
    const [group, end] = logoPart(part, right, data);
    drawing.append(group);
    right = end;
  }
  const [width, height] = [right + 4, LOGO.top + LOGO.height + LOGO.below];
  // It shrinks somewhat to fit, and beyond that it scrolls.
  const style = `max-width: ${width * 1.2}px; min-width: ${width * 0.7}px`;
  filled(drawing, { viewBox: `0 0 ${width} ${height}`, style }, []);
  const cut = logo.isCut ? [omission("The logo shows only the start of this long motif.")] : [];
  return [html("h3", {}, "Sequence logo"), scrolling("Sequence logo", drawing), ...cut];
}
