const table = document.getElementById("runs");
const headings = [...table.tHead.rows[0].cells];
const byText = new Intl.Collator(undefined, { numeric: true }).compare;
const byNumber = (a, b) => (a > b) - (a < b);

function numberIn(cell) {
  const text = cell.dataset.key ?? cell.textContent.trim().replaceAll(",", "");
  return text === "" ? Infinity : Number(text);
}

function sortBy(heading) {
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  for (const other of headings) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");

  const [keyOf, compare] = "text" in heading.dataset ? [(cell) => cell.textContent, byText] : [numberIn, byNumber];
  const body = table.tBodies[0];
  const rows = [...body.rows].map((row) => ({ row, key: keyOf(row.cells[heading.cellIndex]) }));
  rows.sort((a, b) => sign * compare(a.key, b.key));
  body.replaceChildren();
  for (const { row } of rows) body.append(row);
}

for (const heading of headings) heading.addEventListener("click", () => sortBy(heading));
