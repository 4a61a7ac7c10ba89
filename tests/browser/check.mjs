// Opens a report in Chromium, prints what is wrong with it, and exits 1 if anything is.
//
//     node tests/browser/check.mjs REPORT.html
//
// The browser is $CHROMIUM, or the first of BROWSERS on PATH.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];
const PHONE = { width: 360, height: 740 };
/** A4 within its margins. */
const PAPER = { width: 680, height: 1009 };

function findBrowser() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = process.env.CHROMIUM ?? paths.find((path) => existsSync(path));
  if (!found) throw new Error("no Chromium on PATH; install it, or set CHROMIUM");
  return found;
}

/**
 * Runs in the page. A figure is drawn if it takes room and has ink on it.
 * @param {Element} figure
 */
async function isDrawn(figure) {
  const image = figure.querySelector("img");
  // A figure that the page has no room for is a link to its file.
  if (!image) return figure.querySelector(".notice a") !== null;
  try {
    await image.decode();
  } catch {
    return false;
  }
  const context = new OffscreenCanvas(200, 150).getContext("2d");
  if (!context || image.clientWidth < 100 || image.clientHeight < 50) return false;
  context.drawImage(image, 0, 0, 200, 150);
  const pixels = new Uint32Array(context.getImageData(0, 0, 200, 150).data.buffer);
  return new Set(pixels).size > 8;
}

/**
 * Clicks twice on the first column of numbers that vary, or else of text that does.
 * @param {import("playwright-core").Locator} table
 */
async function sortsOnClick(table) {
  const columns = () =>
    table.evaluate((root) => {
      const rows = [...root.querySelectorAll("tbody tr:not(.note)")];
      return [...root.querySelectorAll("th")].map((_, column) =>
        rows.map((row) => row.children[column].textContent ?? "").filter((text) => text !== ""),
      );
    });
  const before = await columns();
  const varying = [...before.keys()].filter((column) => new Set(before[column]).size > 1);
  const numeric = varying.find((column) => before[column].every((text) => Number.isFinite(Number(text))));
  const column = numeric ?? varying.at(0);
  if (column === undefined) return true;

  const order =
    numeric === undefined
      ? new Intl.Collator("en", { numeric: true }).compare
      : (/** @type {string} */ a, /** @type {string} */ b) => Number(a) - Number(b);
  const firsts = new Set();
  for (const direction of [1, -1]) {
    await table.locator("th").nth(column).click();
    const cells = (await columns())[column];
    if (cells.slice(1).some((cell, i) => direction * order(cells[i], cell) > 0)) return false;
    firsts.add(cells[0]);
  }
  return firsts.size === 2;
}

/** Runs in the page. Counts the statuses and notes that a reader would have to scroll sideways for. */
function countCutOff() {
  const parts = [...document.querySelectorAll(".data tr.note div")];
  for (const heading of document.querySelectorAll("th")) {
    if (!["status", "note"].includes(heading.textContent ?? "")) continue;
    const rows = heading.closest("table")?.querySelectorAll("tbody tr:not(.note)") ?? [];
    parts.push(...[...rows].map((row) => row.children[heading.cellIndex]));
  }
  return parts.filter((part) => {
    const frame = part.closest(".scroll");
    frame?.scrollTo({ left: 0 });
    const edge = frame?.getBoundingClientRect().right ?? Infinity;
    return part.getBoundingClientRect().right > edge + 1 || part.scrollWidth > part.clientWidth + 1;
  }).length;
}

/**
 * Runs in the page. Whether a table has the same markup after the script has made its rows again.
 * @param {Element} root
 */
function isRemadeAlike(root) {
  const markup = () => [...root.querySelectorAll("tbody tr")].map((row) => row.outerHTML).join("");
  const before = markup();
  root.querySelector("input")?.dispatchEvent(new Event("input"));
  return markup() === before;
}

/**
 * The page as it prints with no script to help.
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 */
async function inspectPrint(browser, url) {
  const page = await browser.newPage({ offline: true, javaScriptEnabled: false, viewport: PAPER });
  await page.emulateMedia({ media: "print" });
  await page.goto(url);
  const [hidden, width] = await page.evaluate(() => [
    [...document.querySelectorAll("details > :not(summary)")].filter((part) => !part.checkVisibility()).length,
    document.documentElement.scrollWidth,
  ]);
  const faults = [];
  if (hidden > 0) faults.push(`${hidden} folded parts do not print`);
  if (width > PAPER.width) faults.push(`the page is ${width} px wide on ${PAPER.width} px of paper`);
  return faults;
}

/**
 * @param {import("playwright-core").Browser} browser
 * @param {string} url
 */
async function inspect(browser, url) {
  /** @type {string[]} */
  const faults = [];
  // Offline, a request is noted and goes nowhere.
  const page = await browser.newPage({ offline: true });
  page.on("pageerror", (error) => faults.push(`script error: ${error.message}`));
  page.on("console", (message) => {
    if (message.type() === "error") faults.push(`console error: ${message.text()}`);
  });
  page.on("request", (request) => {
    const target = request.url();
    if (target !== url && !target.startsWith("data:")) faults.push(`request for ${target}`);
  });
  await page.goto(url);

  const figures = await page.locator("figure").all();
  for (const [i, figure] of figures.entries()) {
    if (!(await figure.evaluate(isDrawn))) faults.push(`figure ${i + 1} is not drawn`);
  }
  await page.evaluate(() => document.querySelectorAll("details").forEach((details) => (details.open = true)));
  for (const [i, root] of (await page.locator(".data").all()).entries()) {
    if (!(await root.evaluate(isRemadeAlike))) faults.push(`the script changes the rows of table ${i + 1}`);
  }
  const tables = await page.locator(".data table").all();
  for (const [i, table] of tables.entries()) {
    if (!(await sortsOnClick(table))) faults.push(`table ${i + 1} does not sort`);
  }
  await page.setViewportSize(PHONE);
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  if (width > PHONE.width) faults.push(`the page is ${width} px wide on a ${PHONE.width} px screen`);
  const cutOff = await page.evaluate(countCutOff);
  if (cutOff > 0) faults.push(`${cutOff} statuses or notes are cut off`);

  console.log(`${figures.length} figures, ${tables.length} tables`);
  return faults;
}

if (process.argv.length !== 3) {
  console.error("usage: node check.mjs REPORT.html");
  process.exit(2);
}
const browser = await chromium.launch({
  executablePath: findBrowser(),
  // Chromium calls home when it starts; with this, it can look up no host.
  args: ["--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND"],
});
try {
  const url = pathToFileURL(process.argv[2]).href;
  const faults = [...(await inspect(browser, url)), ...(await inspectPrint(browser, url))];
  for (const fault of faults) console.error(fault);
  process.exitCode = faults.length > 0 ? 1 : 0;
} finally {
  await browser.close();
}
