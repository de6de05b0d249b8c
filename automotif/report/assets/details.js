// The panels of the chosen motif.

function showDetails(details, motifCell, data) {
  byId("chosen").replaceChildren(...motifCell.cloneNode(true).childNodes);
  byId("map").hidden = !details;
  if (details) showLocated(details, data);
  else showUnlocated();
}

function showLocated(details, data) {
  const share = `${number(details.support)} of ${counted(data.sequences, "sequence")}`;
  byId("support").textContent = `In ${share}. The charts count the best occurrence in each.`;
  byId("logo").replaceChildren(...logoFigure(details.logo, data));
  byId("spreads").replaceChildren(...spreadFigures(details));
  byId("map").replaceChildren(...mapFigure(details, data));
}

function showUnlocated() {
  const reason = "The map, logo and spreads of this motif are left out, for time or for room.";
  byId("support").replaceChildren();
  byId("logo").replaceChildren(omission(`${reason} automotif scan locates any motif.`));
  byId("spreads").replaceChildren();
}
