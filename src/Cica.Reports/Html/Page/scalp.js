"use strict";

// The head is seen from above, nose up, so its left is on the left. Electrodes lie within radius 1.
const SCALP = { size: 360, radius: 150, bar: 70, density: 2 };

/** Solves a small linear system, given as rows that end in their right-hand side. */
function solveLinear(rows) {
  rows.forEach((_, step) => {
    let pivot = step;
    for (let r = step; r < rows.length; r++) if (Math.abs(rows[r][step]) > Math.abs(rows[pivot][step])) pivot = r;
    [rows[step], rows[pivot]] = [rows[pivot], rows[step]];
    rows.forEach((row, r) => {
      const factor = r === step ? 0 : row[step] / rows[step][step];
      for (let c = step; c < row.length; c++) row[c] -= factor * rows[step][c];
    });
  });
  return rows.map((row, r) => row.at(-1) / row[r]);
}

/** A smooth surface through the electrodes' values (Hardy's multiquadrics), which levels off beyond them. */
function scalpSurface(electrodes, values) {
  const kernel = (x, y, to) => Math.sqrt((x - to.x) ** 2 + (y - to.y) ** 2 + 0.02);
  const rows = electrodes.map((from, i) => [...electrodes.map((to) => kernel(from.x, from.y, to)), 1, values[i]]);
  const weights = solveLinear([...rows, [...electrodes.map(() => 1), 0, 0]]);
  return (x, y) => electrodes.reduce((sum, to, i) => sum + weights[i] * kernel(x, y, to), weights.at(-1));
}

/** Blue through white to red, for a share from -1 to 1. */
function divergingColour(share) {
  const end = share > 0 ? [178, 24, 43] : [33, 102, 172];
  return end.map((level) => 247 + (level - 247) * Math.min(1, Math.abs(share)));
}

function paintScalp(context, surface, peak) {
  const side = 2 * SCALP.radius, field = element("canvas", { width: side, height: side });
  const image = new ImageData(side, side);
  for (let pixel = 0; pixel < side * side; pixel++) {
    const x = (pixel % side) / SCALP.radius - 1, y = 1 - Math.floor(pixel / side) / SCALP.radius;
    image.data.set([...divergingColour(surface(x, y) / peak), 255], 4 * pixel);
  }
  field.getContext("2d").putImageData(image, 0, 0);
  context.save();
  context.beginPath();
  context.arc(0, 0, SCALP.radius, 0, 2 * Math.PI);
  context.clip();
  context.drawImage(field, -SCALP.radius, -SCALP.radius);
  context.restore();
}

function outlineHead(context) {
  const { radius } = SCALP, head = new Path2D(`M -15 ${1 - radius} L 0 ${-18 - radius} L 15 ${1 - radius} M ${radius} 0`);
  head.arc(0, 0, radius, 0, 2 * Math.PI);
  for (const side of [-1, 1]) head.addPath(new Path2D(`M ${side * (radius - 2)} -24 c ${side * 18} -6 ${side * 18} 54 0 48`));
  context.stroke(head);
  context.fillText("L", -radius - 8, -34);
  context.fillText("R", radius + 8, -34);
}

function drawScalpBar(context, peak) {
  const left = SCALP.size / 2 + 6, half = 100;
  for (let y = -half; y < half; y++) {
    context.fillStyle = `rgb(${divergingColour(-y / half)})`;
    context.fillRect(left, y, 10, 1);
  }
  Object.assign(context, { fillStyle: "#101828", textAlign: "left" });
  [1, 0, -1].forEach((share) => context.fillText(share === 0 ? "0 SD" : (share * peak).toFixed(1), left + 15, 4 - share * half));
}

function drawScalp(canvas, electrodes, values, peak) {
  const width = SCALP.size + SCALP.bar, context = canvas.getContext("2d");
  Object.assign(canvas, { width: SCALP.density * width, height: SCALP.density * SCALP.size });
  context.scale(SCALP.density, SCALP.density);
  context.fillStyle = "#fff";
  context.fillRect(0, 0, width, SCALP.size);
  context.translate(SCALP.size / 2, SCALP.size / 2 + 6);
  paintScalp(context, scalpSurface(electrodes, values), peak);
  Object.assign(context, { fillStyle: "#101828", strokeStyle: "#344054", lineWidth: 1.5, textAlign: "center", font: "12px system-ui, Helvetica, Arial, sans-serif" });
  outlineHead(context);
  drawScalpBar(context, peak);
  Object.assign(context, { textAlign: "center", font: `${electrodes.length > 32 ? 8 : 11}px system-ui, Helvetica, Arial, sans-serif` });
  electrodes.forEach(({ name, x, y }, i) => {
    context.fillStyle = Math.abs(values[i]) > 0.7 * peak ? "#fff" : "#101828";
    context.fillRect(x * SCALP.radius - 1.5, -y * SCALP.radius - 1.5, 3, 3);
    context.fillText(name, x * SCALP.radius, -y * SCALP.radius - 5);
  });
}

/** One component of each group on a head, all on one scale. */
function scalpFigures(electrodes, groups, component) {
  const values = groups.map((group) => valuesOf(group.maps[component])).map((all) => electrodes.map(({ variable }) => all[variable]));
  const peak = Math.max(1e-9, ...values.flat().map(Math.abs));
  return groups.map((group, g) => {
    const title = `${group.title}: ${group.maps[component].caption}`;
    const canvas = element("canvas", { className: "scalp", role: "img", ariaLabel: title });
    drawScalp(canvas, electrodes, values[g], peak);
    const made = figure(title, canvas, "Electrodes are at their nominal places, and colours between them are interpolated.", (format) => mosaicImage(canvas, format));
    made.classList.add("half");
    return made;
  });
}
