import assert from "node:assert/strict";
import { test } from "node:test";
import {
  assertAccessible,
  choose,
  drop,
  isCurrent,
  press,
  rerun,
  resultOf,
  serve,
  settled,
  textOf,
  visit,
} from "./support/index.js";

const tag = "volscope-data";
const site = await serve();

const rows = (date, price) => Array.from({ length: 10 }, (_, i) => `${date(i + 1)};${price(i)}`).join("\n");
const unsure = `Date;Close\n${rows(
  (i) => `${i}/03/2024`,
  (i) => 100 + i,
)}`;
const split = `Datum;Schluss\n${rows(
  (i) => `${i + 4}.03.2024`,
  (i) => (i < 5 ? `200,${i}` : `100,${i}`),
)}`;

async function openView(t) {
  const page = await visit(t, `${site.url}#data`);
  await resultOf(page, tag, "returns");
  return page;
}

/** Waits until the text of what `selector` finds includes `text`, or no longer does. */
function shows(page, selector, text, wanted = true) {
  const includes = (tag, selector, text, wanted) => {
    const found = document.querySelector(tag)?.shadowRoot?.querySelectorAll(selector) ?? [];
    return [...found].some((each) => each.textContent.includes(text)) === wanted;
  };
  return page.waitForFunction(includes, { polling: 50 }, tag, selector, text, wanted);
}

test("an ambiguous file becomes a choice, which can be overruled after a reload", async (t) => {
  const page = await openView(t);
  await drop(page, { "prices.csv": unsure });
  assert.match(await textOf(page, tag, '[role="alert"]'), /1\/03\/2024.*Which is right/);
  await assertAccessible(page);
  await press(page, tag, "Day, month, year");
  await shows(page, ".headline", "to 2024-03-10");
  await shows(page, ".shelf", "prices.csv");

  await page.reload();
  await press(page, tag, "prices.csv");
  await shows(page, ".headline", "to 2024-03-10");
  await choose(page, tag, "Dates", "Month, day, year");
  await shows(page, ".headline", "to 2024-10-03");
  assert.equal((await page.$$(`${tag} >>> .shelf li`)).length, 1);
});

test("several files become a panel, and one that cannot be read is skipped", async (t) => {
  const page = await openView(t);
  const files = { "A.csv": split, "notes.txt": "only words", "B.csv": split.replace("200,1", "201,1") };
  await drop(page, files);
  assert.match(await textOf(page, tag, '[role="alert"]'), /Could not read notes.txt/);
  await press(page, tag, "Skip this file");
  await isCurrent(page, "Panel of A, B");
  await shows(page, ".warning", "2024-03-10, like an unadjusted 2-for-1 split");
  await choose(page, tag, "Column", "B");
  await shows(page, ".headline", "B has 9 log returns");
  await settled(page, tag);
  await assertAccessible(page);

  for (const name of ["B.csv", "A.csv"]) await page.click(`${tag} >>> [aria-label="Join ${name}"]`);
  await press(page, tag, "Join 2 into a panel");
  await isCurrent(page, "Panel of B, A");

  await page.reload();
  await isCurrent(page, "Panel of B, A");
  const { y } = await resultOf(page, tag, "returns");
  await page.$eval(
    "#files",
    (input, files) => {
      const picked = new DataTransfer();
      for (const [name, text] of Object.entries(files)) picked.items.add(new File([text], name));
      input.files = picked.files;
    },
    files,
  );
  assert.deepEqual((await rerun(page, tag, "returns")).y, y, "the copied code repeats the join");
});

test("a file that cannot be saved says so, and can still be used and read another way", async (t) => {
  const page = await visit(t, `${site.url}#data`, {
    prepare: async (page) => {
      const session = await page.createCDPSession();
      await session.send("Storage.overrideQuotaForOrigin", { origin: new URL(site.url).origin, quotaSize: 1 });
    },
  });
  await drop(page, { "prices.csv": split });
  assert.match(await textOf(page, tag, '[role="alert"]'), /prices.csv is open, but was not saved: .*full/);
  await shows(page, ".headline", "to 2024-03-14");
  await choose(page, tag, "Time column", "none");
  await shows(page, ".headline", "2024-03-14", false);
  await shows(page, ".headline", "9 log returns");
  assert.equal(await page.$(`${tag} >>> .shelf li`), null);
});

test("pasted data is saved, renamed, exported, deleted and imported", async (t) => {
  const page = await openView(t);
  await page.evaluate(
    (text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData("text/plain", text);
      document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
    },
    split.replaceAll(";", "\t"),
  );
  await isCurrent(page, "Pasted data");

  await press(page, tag, "Rename");
  await textOf(page, tag, ".shelf form");
  await page.$eval(`${tag} >>> .shelf form input`, (input) => {
    input.value = "<b>Mine</b>";
    input.form.requestSubmit();
  });
  await isCurrent(page, "<b>Mine</b>");

  await page.evaluate(() => {
    HTMLAnchorElement.prototype.click = function () {
      globalThis.backup.name = this.download;
    };
    URL.createObjectURL = (blob) => {
      globalThis.backup = { blob };
      return "";
    };
  });
  await press(page, tag, "Export all");
  await page.waitForFunction(() => globalThis.backup);
  await press(page, tag, "Delete");
  await press(page, tag, "Delete for good");
  await shows(page, ".shelf", "Mine", false);
  await shows(page, ".headline", "S&P 500");

  await page.$eval(tag, (view) => view.open([new File([globalThis.backup.blob], globalThis.backup.name)]));
  await press(page, tag, "<b>Mine</b>");
  await shows(page, ".headline", "from 2024-03-06 to 2024-03-14");
});
