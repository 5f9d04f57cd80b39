import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// The report's scripts are plain scripts in one page, so each sees what the others declare at their top level.
const folder = "src/Cica.Reports/Html/Page";
const scripts = readdirSync(folder).filter((name) => name.endsWith(".js"));
const declaration = /^(?:async function|function|class|const|let) (\w+)/gm;

function declaredBy(script) {
  const text = readFileSync(`${folder}/${script}`, "utf8");
  return [...text.matchAll(declaration)].map((match) => match[1]);
}

export default scripts.map((script) => {
  const shared = scripts.filter((other) => other !== script).flatMap(declaredBy);
  const names = ["Plotly", "niivue", ...shared];
  return {
    files: [`${folder}/${script}`],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ...Object.fromEntries(names.map((name) => [name, "readonly"])) },
    },
    rules: {
      ...js.configs.recommended.rules,
      "no-unused-vars": ["error", { vars: "local" }],
      "no-var": "error",
      "prefer-const": "error",
      eqeqeq: ["error", "smart"],
      strict: ["error", "global"],
    },
  };
});
