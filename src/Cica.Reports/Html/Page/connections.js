"use strict";

// The brain is seen through, from above and from the side. Each projection names its axes in millimetres.
const GLASS = { width: 560, height: 300, density: 2, projections: [{ across: 0, up: 1, ends: "LR" }, { across: 1, up: 2, ends: "PA" }] };

/** Each variable's centre, and the outline of the whole in each projection, in millimetres. */
function glassOf(space) {
  const sums = new Map(), outlines = GLASS.projections.map(() => new Map());
  space.variables.forEach((variable, voxel) => {
    if (variable < 0) return;
    const place = placeOf(space.grid, voxel);
    sums.set(variable, [...place, 1].map((value, axis) => value + (sums.get(variable)?.[axis] ?? 0)));
    GLASS.projections.forEach(({ across, up }, at) => outlines[at].set(`${Math.round(place[across])} ${Math.round(place[up])}`, place));
  });
  return { outlines, centre: (variable) => sums.get(variable)?.map((sum) => sum / sums.get(variable)[3]) };
}

function drawLinks(context, toPixels, centres, { first, second, values }, limit) {
  values.forEach((value, link) => {
    const [from, to] = [centres[first[link]], centres[second[link]]], share = Math.abs(value) / limit;
    if (!from || !to) return;
    Object.assign(context, { strokeStyle: value > 0 ? "#b2182b" : "#2166ac", lineWidth: 0.4 + 3 * share, globalAlpha: 0.2 + 0.7 * share });
    context.stroke(new Path2D(`M ${toPixels(from)} L ${toPixels(to)}`));
  });
  context.globalAlpha = 1;
}

function drawNodes(context, toPixels, centres, colours) {
  Object.assign(context, { strokeStyle: "#fff", lineWidth: 1 });
  centres.forEach((centre, node) => {
    if (!centre) return;
    context.fillStyle = COLOURS[(colours[node] - 1) % COLOURS.length];
    context.beginPath();
    context.arc(...toPixels(centre), 4.5, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  });
}

function drawGlass(canvas, space, block, links) {
  const { low, high, steps } = (space.frame ??= frameOf(space)), glass = (space.glass ??= glassOf(space));
  const span = (axis) => high[axis] - low[axis] + steps[axis], margin = 22;
  const scale = Math.min((GLASS.width - 4 * margin) / (span(0) + span(1)), (GLASS.height - margin) / Math.max(span(1), span(2)));
  const context = canvas.getContext("2d"), centres = block.nodes.map(glass.centre);
  Object.assign(canvas, { width: GLASS.density * GLASS.width, height: GLASS.density * GLASS.height });
  context.scale(GLASS.density, GLASS.density);
  Object.assign(context, { fillStyle: "#fff", textAlign: "center", font: "12px system-ui, Helvetica, Arial, sans-serif" });
  context.fillRect(0, 0, GLASS.width, GLASS.height);
  GLASS.projections.forEach(({ across, up, ends }, at) => {
    const left = margin + at * (span(0) * scale + 2 * margin), middle = GLASS.height / 2;
    const toPixels = (place) => [left + (place[across] - low[across] + steps[across] / 2) * scale, middle - (place[up] - (low[up] + high[up]) / 2) * scale];
    const [wide, tall] = [across, up].map((axis) => steps[axis] * scale + 1);
    context.fillStyle = "#e4e7ec";
    for (const [x, y] of [...glass.outlines[at].values()].map(toPixels)) context.fillRect(x - wide / 2, y - tall / 2, wide, tall);
    context.fillStyle = "#475467";
    if (space.grid.oriented !== false) {
      context.fillText(ends[0], left - 10, middle);
      context.fillText(ends[1], left + span(across) * scale + 10, middle);
    }
    drawLinks(context, toPixels, centres, links, block.limit);
    drawNodes(context, toPixels, centres, block.colours);
  });
}

/** Some regions at their centres, once for each set of links between them. */
function connectionsBlock(block, spaces) {
  const figures = block.sets.map((links) => {
    const canvas = element("canvas", { className: "glass", role: "img", ariaLabel: links.title });
    drawGlass(canvas, spaces[block.space], block, links);
    const made = figure(links.title, canvas, links.caption, (format) => mosaicImage(canvas, format));
    made.classList.add("half");
    return made;
  });
  return element("div", { className: "blocks" }, ...figures);
}
