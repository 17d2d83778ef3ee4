// Both highlighters must find in sample.xscs the tokens that sample.tokens lists.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

/** @typedef {[kind: string, text: string]} Token */

const editors = join(import.meta.dirname, "..");
/** @param {string} path */
const read = (path) => readFileSync(join(editors, path), "utf8");

/** The kind of token that a TextMate scope marks, by the name of its Vim group. */
const KINDS = new Map([
  ["comment.block.documentation", "Documentation"],
  ["comment.line.number-sign", "Remark"],
  ["constant.character.escape", "Escape"],
  ["constant.language", "Constant"],
  ["constant.numeric", "Number"],
  ["entity.name.tag", "Name"],
  ["entity.name.type", "TypeName"],
  ["entity.other.attribute-name", "Decoration"],
  ["keyword.operator", "Operator"],
  ["keyword.other", "Keyword"],
  ["storage.modifier", "Modifier"],
  ["string.other.fence", "Fence"],
  ["string.quoted.double", "String"],
  ["string.regexp", "Pattern"],
  ["support.type", "Builtin"],
]);

/**
 * One line of text for each line of tokens, with neighbours of one kind joined.
 * @param {Token[][]} lines
 */
function listing(lines) {
  const show = (/** @type {Token[]} */ tokens) =>
    tokens.map(([kind, text], index) => {
      const open = kind && tokens[index - 1]?.[0] !== kind ? `‹${kind} ` : "";
      const close = kind && tokens[index + 1]?.[0] !== kind ? "›" : "";
      return open + text + close;
    });
  return lines.map((tokens) => `${show(tokens).join("")}\n`).join("");
}

/**
 * @param {string} text
 * @returns {Promise<Token[][]>}
 */
async function textMateTokens(text) {
  const wasm = createRequire(import.meta.url).resolve("vscode-oniguruma/release/onig.wasm");
  await oniguruma.loadWASM(new Uint8Array(readFileSync(wasm)).buffer);
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => JSON.parse(read("vscode/xscs.tmLanguage.json")),
  });
  const grammar = await registry.loadGrammar("source.xscs");
  assert.ok(grammar);
  let state = textmate.INITIAL;
  return text.trimEnd().split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    return tokens.map(({ scopes, startIndex, endIndex }) => [
      KINDS.get(scopes.at(-1)?.replace(/\.xscs$/, "") ?? "") ?? "",
      line.slice(startIndex, endIndex),
    ]);
  });
}

/**
 * Opens a file in Neovim, which has to detect its type.
 * @param {string} path
 * @returns {Token[][]}
 */
function vimTokens(path) {
  const group = "synIDattr(synID(row + 1, byteidx(line, at) + 1, 1), 'name')[len('xscs'):]";
  const tokens = `map(getline(1, '$'), {row, line -> map(split(line, '\\zs'), {at, c -> [${group}, c]})})`;
  const args = ["--headless", "--clean", "-n", "--cmd", "set runtimepath^=vim", path];
  const commands = ["-c", `lua io.write(vim.fn.eval([=[json_encode(${tokens})]=]))`, "-c", "quit"];
  return JSON.parse(execFileSync("nvim", [...args, ...commands], { cwd: editors, encoding: "utf8" }));
}

test("the TextMate grammar marks the sample's tokens", async () => {
  assert.equal(listing(await textMateTokens(read("tests/sample.xscs"))), read("tests/sample.tokens"));
});

test("the Vim syntax marks the sample's tokens", () => {
  assert.equal(listing(vimTokens("tests/sample.xscs")), read("tests/sample.tokens"));
});

test("both know every keyword of the parser's grammar", () => {
  const keywords = [...read("../grammar/xscs.pest").matchAll(/^kw_(\w+)/gm)].map((match) => match[1]);
  assert.ok(keywords.length > 0);
  for (const path of ["vscode/xscs.tmLanguage.json", "vim/syntax/xscs.vim"]) {
    const words = new Set(read(path).split(/\W+/));
    assert.deepEqual(keywords.filter((keyword) => !words.has(keyword)), [], path);
  }
});
