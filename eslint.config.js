import js from "@eslint/js";
import globals from "globals";

// The player's files are joined into one script, so each sees the names of those before it.
const shared = (/** @type {string[]} */ ...names) => Object.fromEntries(names.map((name) => [name, "readonly"]));

export default [
  { ignores: ["target/"] },
  js.configs.recommended,
  { ignores: ["crates/"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["crates/**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["crates/**/backdrop.js"], languageOptions: { globals: shared("decode", "distance") } },
  { files: ["crates/**/panel.js"], languageOptions: { globals: shared("Backdrop", "Reel", "distance") } },
  { files: ["crates/**/player.js"], languageOptions: { globals: shared("Panel", "clamp", "distance") } },
];
