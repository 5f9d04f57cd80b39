"use strict";

function valuesOf(map) {
  return Float32Array.from(map.levels, (level) => level * map.step);
}

/** Loadings for few variables, a profile for many; and how the values are spread. */
function loadingCharts(space, groups, component) {
  const noun = space.noun[0].toUpperCase() + space.noun.slice(1);
  const traces = (make) => groups.map((group) => ({ name: group.title, ...make(valuesOf(group.maps[component])) }));
  const few = groups[0].maps[0].levels.length <= 60;
  return [
    {
      title: "Loadings", wide: true, height: 340, caption: groups.map((group) => `${group.title}: ${group.maps[component].caption}.`).join(" "),
      traces: traces((y) => (few ? { type: "bar", x: space.names, y } : { mode: "lines", x0: 1, y, text: space.names, line: { width: 1 } })),
      x: { title: noun, type: few ? "category" : "linear" }, y: { title: "Loading (SD)" },
    },
    { title: "Spread of the loadings", wide: true, height: 240, traces: traces((x) => ({ type: "histogram", x, opacity: 0.6 })), x: { title: "Loading (SD)" }, y: { title: "Count" } },
  ].map(chartBlock);
}

function mapsBlock(block, spaces) {
  const space = spaces[block.space], { groups } = block;
  const state = { component: block.chosen, group: 0, threshold: space.names ? 1 : 2 };
  const body = element("div", { className: "blocks" });
  const hasViewer = space.grid && typeof viewer !== "undefined" && viewer;

  function mosaics() {
    const maps = groups.map((group) => group.maps[state.component]);
    const peak = Math.max(...maps.map((map) => 127 * map.step), state.threshold + 0.1);
    const made = maps.map((map, g) => {
      const title = `${groups[g].title}: ${map.caption}`, canvas = element("canvas", { className: "mosaic", role: "img", ariaLabel: title });
      drawMosaic(canvas, space, map, state.threshold, peak);
      return figure(title, canvas, null, (format) => mosaicImage(canvas, format));
    });
    if (!hasViewer) return made;
    queueMicrotask(() => viewer.show(space, maps[state.group], state.threshold, peak));
    const title = `${groups[state.group].title} in three planes`;
    return [...made, Object.assign(figure(title, viewer.frame, "Click or scroll to move. The crosshair starts at the peak."), { className: "no-print" })];
  }

  function draw() {
    const pictures = space.grid ? mosaics() : [];
    const charts = space.grid && !space.names ? [] : loadingCharts(space, groups, state.component);
    const details = block.details?.[state.component].map(toElement) ?? [];
    replaceBlocks(body, [...pictures.slice(0, groups.length), ...charts, ...details, ...pictures.slice(groups.length)]);
  }

  const set = (name) => (value) => { state[name] = value; draw(); };
  const shown = element("output", {}, ` ${state.threshold} SD`);
  const slider = element("input", { type: "range", min: 0, max: 6, step: 0.25, value: state.threshold, ariaLabel: "Threshold" });
  slider.addEventListener("change", () => { shown.textContent = ` ${slider.value} SD`; set("threshold")(Number(slider.value)); });
  draw();
  return element("div", {}, element("div", { className: "controls" },
    chooser(block.noun, groups[0].maps.map((_, k) => `${k + 1}`), block.chosen, set("component")),
    space.grid ? element("label", {}, "Threshold", slider, shown) : null,
    hasViewer && groups.length > 1 ? chooser("In the viewer", groups.map((group) => group.title), 0, set("group")) : null,
    block.omitted ? `The last ${block.omitted} components are only in the result folder.` : null), body);
}
