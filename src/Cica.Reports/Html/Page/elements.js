"use strict";

/** An element. Children that are strings become text, never markup. */
function element(tag, attributes = {}, ...children) {
  const made = Object.assign(document.createElement(tag), attributes);
  made.append(...children.filter((child) => child != null));
  return made;
}

function chooser(label, names, chosen, onChange) {
  const select = element("select", {}, ...names.map((name) => element("option", {}, name)));
  select.setAttribute("aria-label", label);
  select.selectedIndex = chosen;
  select.addEventListener("change", () => onChange(select.selectedIndex));
  return element("label", {}, label, select);
}

/** A titled figure. toImage(format) gives the data URL that its PNG and SVG buttons save. */
function figure(title, content, caption, toImage) {
  const save = (format) => element("button", {
    type: "button",
    ariaLabel: `Save ${title} as ${format.toUpperCase()}`,
    onclick: async () => element("a", { href: await toImage(format), download: `${title.replace(/[^\w]+/g, "-")}.${format}` }).click(),
  }, format.toUpperCase());
  const buttons = toImage ? [save("png"), save("svg")] : [];
  return element("figure", {}, element("figcaption", {}, element("strong", {}, title), ...buttons), content, caption ? element("p", {}, caption) : null);
}

/** Turns the base64 arrays of the page's data back into typed arrays, and drops its nulls. */
function unpack(_key, value) {
  if (value === null) return undefined;
  if (!value.packed) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const values = new { f32: Float32Array, i32: Int32Array, i8: Int8Array, u8: Uint8Array }[value.packed](bytes.buffer);
  if (!value.columns) return values;
  return Array.from({ length: values.length / value.columns }, (_, row) => values.subarray(row * value.columns, (row + 1) * value.columns));
}
