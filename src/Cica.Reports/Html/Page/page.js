"use strict";

const data = JSON.parse(document.getElementById("data").textContent, unpack);

function replaceBlocks(parent, children) {
  parent.querySelectorAll(".chart").forEach((plot) => Plotly.purge(plot));
  parent.replaceChildren(...children);
}

function tableBlock({ title, header, rows, folded }) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const table = element("table", {}, element("thead", {}, row("th", header)), element("tbody", {}, ...rows.map((cells) => row("td", cells))));
  return element("details", { open: !folded }, element("summary", {}, title), element("div", { className: "scroll", tabIndex: 0 }, table));
}

function choiceBlock({ label, options, chosen }) {
  const body = element("div", { className: "blocks" });
  const show = (index) => replaceBlocks(body, options[index].blocks.map(toElement));
  show(chosen);
  const names = options.map((option) => option.name);
  return element("div", {}, options.length > 1 ? element("div", { className: "controls" }, chooser(label, names, chosen, show)) : null, body);
}

function toElement(block) {
  switch (block.kind) {
    case "heading": return element("h2", {}, block.text);
    case "table": return tableBlock(block);
    case "chart": return chartBlock(block);
    case "choice": return choiceBlock(block);
    case "maps": return mapsBlock(block, data.spaces);
    case "region-sets": return regionSetsBlock(block, data.spaces);
    case "connections": return connectionsBlock(block, data.spaces);
    default: return element("p", {}, block.text);
  }
}

replaceBlocks(document.getElementById("blocks"), data.blocks.map(toElement));
matchMedia("print").addEventListener("change", () => document.querySelectorAll(".chart").forEach((plot) => Plotly.relayout(plot, { autosize: true })));
