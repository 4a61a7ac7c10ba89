// Sorts, filters and pages each table. The document holds one page of rows; the rest wait as JSON.

const collator = new Intl.Collator("en", { numeric: true });

/**
 * The rows in order of one column. Cells with no value come last in either direction.
 * @param {string[][]} rows
 * @param {number} column
 * @param {boolean} numeric
 * @param {number} direction 1 to ascend, -1 to descend
 */
function sorted(rows, column, numeric, direction) {
  const keyed = rows.map((row) => {
    const text = row[column];
    const value = numeric ? Number(text.replace("inf", "Infinity")) : 0;
    return { row, text, value, blank: Number(text === "" || Number.isNaN(value)) };
  });
  keyed.sort((a, b) => {
    if (a.blank || b.blank) return a.blank - b.blank;
    if (numeric) return direction * (Number(a.value > b.value) - Number(a.value < b.value));
    return direction * collator.compare(a.text, b.text);
  });
  return keyed.map(({ row }) => row);
}

/**
 * Adds a row as the `grid` macro writes it. A cell beyond the last column is the row's note.
 * @param {HTMLTableSectionElement} body
 * @param {string[]} row
 * @param {boolean[]} numeric
 */
function addRow(body, row, numeric) {
  const line = body.insertRow();
  numeric.forEach((isNumber, column) => {
    const cell = line.insertCell();
    cell.textContent = row[column];
    if (isNumber) cell.className = "number";
    else if (row[column].length > 30) cell.className = "prose";
  });
  for (const note of row.slice(numeric.length)) {
    const below = Object.assign(body.insertRow(), { className: "note" });
    const cell = Object.assign(below.insertCell(), { className: "prose", colSpan: numeric.length });
    // Every second piece was between backticks.
    const pieces = note
      .split(/`([^`]*)`/)
      .map((text, i) => (i % 2 ? Object.assign(document.createElement("code"), { textContent: text }) : text));
    cell.appendChild(document.createElement("div")).append(...pieces);
  }
}

/** @param {Element} root what the `table` macro made */
function activate(root) {
  const body = root.querySelector("tbody");
  const source = root.querySelector("script");
  if (!body || !source) return;
  const headings = [...root.querySelectorAll("th")];
  const numeric = headings.map((heading) => heading.classList.contains("number"));
  const filter = root.querySelector("input");
  const status = root.querySelector("output");
  const turners = [...root.querySelectorAll("button")].filter((button) => button.dataset.turn);
  const pageSize = body.querySelectorAll("tr:not(.note)").length;
  /** @type {string[][]} */
  let rows = JSON.parse(source.textContent ?? "[]");
  let start = 0;

  const show = () => {
    const words = (filter?.value ?? "").toLowerCase().split(/\s+/);
    const matching = rows.filter((row) => {
      const text = row.join(" ").toLowerCase();
      return words.every((word) => text.includes(word));
    });
    const page = matching.slice(start, start + pageSize);
    body.replaceChildren();
    for (const row of page) addRow(body, row, numeric);
    if (status) {
      const range = `Rows ${start + 1}–${start + page.length} of ${matching.length}`;
      status.value = page.length > 0 ? range : "No row matches";
    }
    for (const button of turners) {
      const next = start + Number(button.dataset.turn) * pageSize;
      button.disabled = next < 0 || next >= matching.length;
    }
  };

  /** @param {number} row */
  const showFrom = (row) => {
    start = row;
    show();
    root.querySelector(".scroll")?.scrollTo({ top: 0 });
  };

  headings.forEach((heading, column) => {
    heading.addEventListener("click", () => {
      const descend = heading.getAttribute("aria-sort") === "ascending";
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", descend ? "descending" : "ascending");
      rows = sorted(rows, column, numeric[column], descend ? -1 : 1);
      showFrom(0);
    });
  });
  filter?.addEventListener("input", () => showFrom(0));
  for (const button of turners) {
    button.addEventListener("click", () => showFrom(start + Number(button.dataset.turn) * pageSize));
  }
  if (turners.length > 0) show();
}

document.querySelectorAll(".data").forEach(activate);

// style.css prints what is folded, but not every browser knows the rule that it uses.
addEventListener("beforeprint", () => {
  const folded = [...document.querySelectorAll("details")].filter((details) => !details.open);
  for (const details of folded) details.open = true;
  addEventListener("afterprint", () => folded.forEach((details) => (details.open = false)), { once: true });
});
