import assert from "node:assert/strict";
import { test } from "node:test";
import { pageAt, pagesOf, Tally } from "../../src/pages";

test("a page ends after a paragraph if it can, and else after a line, a sentence or a word", () => {
  assert.deepEqual(pagesOf("one two.\n\nthree.\nfour five", 20), ["one two.\n\n", "three.\nfour five"]);
  assert.deepEqual(pagesOf("one two six\r\nthree. four five", 22), ["one two six\r\n", "three. four five"]);
  assert.deepEqual(pagesOf("one two six. three four", 20), ["one two six. ", "three four"]);
  assert.deepEqual(pagesOf("one two three", 10), ["one two ", "three"]);
  assert.deepEqual(pagesOf(""), [""]);
});

test("a text without spaces is cut between whole letters", () => {
  for (const letter of ["𐌰", "e\u0301"]) {
    const pages = pagesOf(letter.repeat(20), 7);
    assert.equal(pages.join(""), letter.repeat(20));
    assert.deepEqual(pages.filter((page) => page.length > 7 || page.replaceAll(letter, "") !== ""), []);
  }
});

test("the cursor is on the page of the character after it", () => {
  assert.deepEqual([0, 2, 3, 5].map((offset) => pageAt(["ab ", "cd"], offset)), [0, 0, 1, 1]);
});

test("counts add up, with the commonest unknown word first", () => {
  const tally = new Tally();
  tally.add({ words: 5, known: 2, unknown: [{ word: "a", times: 2 }, { word: "b", times: 1 }] });
  tally.add({ words: 3, known: 1, unknown: [{ word: "b", times: 2 }] });
  const unknown = [{ word: "b", times: 3 }, { word: "a", times: 2 }];
  assert.deepEqual(tally.coverage, { words: 8, known: 3, counted: 2, unknown });
});
