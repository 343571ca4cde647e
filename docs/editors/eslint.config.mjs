import js from "@eslint/js";

export default [
  js.configs.recommended,
  // The type checker knows which names are defined.
  { files: ["**/*.js"], languageOptions: { sourceType: "commonjs" }, rules: { "no-undef": "off" } },
];
