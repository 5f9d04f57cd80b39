"use strict";

// Slices are cut in millimetres, through each image's own affine, so the order of a file's voxels cannot mirror them.
const MOSAIC = { width: 1120, bar: 64, slices: 8 };

function toMillimetres(a, i, j, k) {
  return [0, 4, 8].map((row) => a[row] * i + a[row + 1] * j + a[row + 2] * k + a[row + 3]);
}

/** A function from millimetres to the index of the nearest voxel, or -1 outside the grid. */
function voxelFinder({ affine: a, shape: [nx, ny, nz] }) {
  const at = (r, c) => a[4 * (r % 3) + (c % 3)];
  const cofactor = (r, c) => at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
  const determinant = at(0, 0) * cofactor(0, 0) + at(0, 1) * cofactor(0, 1) + at(0, 2) * cofactor(0, 2);
  const m = [0, 1, 2].flatMap((r) => [0, 1, 2].map((c) => cofactor(c, r) / determinant));
  return (p) => {
    const x = p[0] - a[3], y = p[1] - a[7], z = p[2] - a[11];
    const i = Math.round(m[0] * x + m[1] * y + m[2] * z), j = Math.round(m[3] * x + m[4] * y + m[5] * z), k = Math.round(m[6] * x + m[7] * y + m[8] * z);
    return i < 0 || j < 0 || k < 0 || i >= nx || j >= ny || k >= nz ? -1 : i + nx * (j + ny * k);
  };
}

function placeOf({ affine, shape: [nx, ny] }, voxel) {
  return toMillimetres(affine, voxel % nx, Math.floor(voxel / nx) % ny, Math.floor(voxel / nx / ny));
}

/** The box around a space's variables, and the axis to slice along: upwards, unless the data are flat along another. */
function frameOf(space) {
  const low = [Infinity, Infinity, Infinity], high = [-Infinity, -Infinity, -Infinity];
  space.variables.forEach((variable, voxel) => {
    if (variable >= 0) placeOf(space.grid, voxel).forEach((mm, axis) => { low[axis] = Math.min(low[axis], mm); high[axis] = Math.max(high[axis], mm); });
  });
  const steps = [0, 4, 8].map((row) => Math.hypot(...space.grid.affine.slice(row, row + 3)));
  const layers = steps.map((step, axis) => Math.round((high[axis] - low[axis]) / step) + 1);
  const normal = [2, 1, 0].find((axis) => layers[axis] === 1) ?? 2;
  return { low, high, steps, normal, count: Math.min(MOSAIC.slices, layers[normal]), across: normal === 0 ? 1 : 0, up: normal === 2 ? 1 : 2 };
}

/** Red to yellow above the threshold, blue to cyan below its negative. */
function overlayColour(value, threshold, peak) {
  const share = Math.min(1, (Math.abs(value) - threshold) / Math.max(peak - threshold, 1e-9));
  return value > 0 ? [215 + 40 * share, 40 + 205 * share, 30] : [30, 90 + 155 * share, 235 + 20 * share];
}

/** Paints slices through a space. colourOf(variable) gives red, green and blue, or null to show the background. */
function drawSlices(canvas, space, colourOf) {
  const { low, high, steps, normal, count, across, up } = (space.frame ??= frameOf(space));
  const span = (axis) => high[axis] - low[axis] + 3 * steps[axis];
  const scale = Math.min((MOSAIC.width - MOSAIC.bar) / count / span(across), 230 / span(up));
  const width = Math.floor(span(across) * scale), height = Math.floor(span(up) * scale);
  Object.assign(canvas, { width: MOSAIC.width, height: Math.max(height, 110) + 22 });
  const context = canvas.getContext("2d");
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.font = "13px system-ui, Helvetica, Arial, sans-serif";

  const inMap = voxelFinder(space.grid), inBackground = voxelFinder(space.background), place = [0, 0, 0];
  const margin = Math.floor((MOSAIC.width - MOSAIC.bar - count * width) / 2);
  for (let slice = 0; slice < count; slice++) {
    const image = context.createImageData(width, height), left = margin + slice * width;
    place[normal] = low[normal] + (high[normal] - low[normal]) * (count < MOSAIC.slices ? slice / Math.max(1, count - 1) : (slice + 1) / (count + 1));
    for (let y = 0, at = 0; y < height; y++) {
      for (let x = 0; x < width; x++, at += 4) {
        place[across] = low[across] - 1.5 * steps[across] + (x + 0.5) / scale;
        place[up] = high[up] + 1.5 * steps[up] - (y + 0.5) / scale;
        const variable = space.variables[inMap(place)], shade = space.background.shades[inBackground(place)] ?? 0;
        image.data.set((variable >= 0 ? colourOf(variable) : null) ?? [shade, shade, shade], at);
        image.data[at + 3] = 255;
      }
    }
    context.putImageData(image, left, 0);
    Object.assign(context, { fillStyle: "#fff", textAlign: "center" });
    context.fillText(`${"xyz"[normal]} = ${Math.round(place[normal])}`, left + width / 2, canvas.height - 6);
    if (space.grid.oriented === false) continue;
    context.fillText(across === 0 ? "L" : "P", left + 14, 16);
    context.fillText(across === 0 ? "R" : "A", left + width - 14, 16);
  }
  return context;
}

function drawMosaic(canvas, space, map, threshold, peak) {
  const context = drawSlices(canvas, space, (variable) => {
    const value = map.levels[variable] * map.step;
    return Math.abs(value) > threshold ? overlayColour(value, threshold, peak) : null;
  });
  drawColourBar(context, canvas.height, threshold, peak);
}

function drawColourBar(context, height, threshold, peak) {
  const left = MOSAIC.width - MOSAIC.bar + 6, top = 12, length = height - 24;
  for (let y = 0; y < length; y++) {
    const value = peak * (1 - (2 * y) / length);
    context.fillStyle = Math.abs(value) > threshold ? `rgb(${overlayColour(value, threshold, peak)})` : "#555";
    context.fillRect(left, top + y, 10, 1);
  }
  Object.assign(context, { fillStyle: "#fff", textAlign: "left" });
  [peak, 0, -peak].forEach((value) => context.fillText(value === 0 ? "0 SD" : value.toFixed(1), left + 15, top + 4 + (length * (1 - value / peak)) / 2));
}

function mosaicImage(canvas, format) {
  const png = canvas.toDataURL("image/png"), size = `width="${canvas.width}" height="${canvas.height}"`;
  return format === "png" ? png : `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" ${size}><image ${size} href="${png}"/></svg>`)}`;
}
