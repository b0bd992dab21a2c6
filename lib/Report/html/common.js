// What all views use. The page's scripts are joined in the order of CMakeLists.txt, and add users' text only as text.

const formatCount = d3.format(",.0f");
const formatShort = d3.format("~s");
const formatShare = (part, whole = 1) => d3.format(".1%")(part / (whole || 1));
const countOf = (count, one, many = one + "s") => `${formatCount(count)} ${count === 1 ? one : many}`;

const addHint = (parent, text) => parent.append("p").attr("class", "hint").text(text);
const addNote = (parent, text) => parent.append("p").attr("class", "note").text(text);
const leftOut = what => `Left out to keep the page small: ${what}.`;

function addSection(id, title) {
  const section = d3.select("main").append("section").attr("id", id);
  section.append("h2").text(title);
  return section;
}

/**
 * @typedef {object} Column
 * @property {string} title
 * @property {string} style Its CSS classes.
 * @property {(row) => string | number} value What it is sorted by.
 * @property {(row) => string} show
 * @property {(row) => ?State} [link] Where a cell leads.
 */
const textColumn = (title, value, style = "") => ({ title, value, style, show: value });
const numberColumn = (title, value, format = formatCount) =>
  ({ title, value, style: "number", show: row => format(value(row)) });

/** Adds a table, and returns its rows. @param {Column[]} columns */
function addTable(parent, columns, rows) {
  const table = parent.append("div").attr("class", "table").append("table");
  table.append("thead").append("tr").selectAll("th").data(columns).join("th")
    .attr("class", column => column.style).text(column => column.title);
  return addCells(table.append("tbody").selectAll("tr").data(rows).join("tr"), columns);
}

function addCells(rows, columns) {
  for (const { style, show, link } of columns) {
    const cells = rows.append("td").attr("class", style).text(show);
    if (style.includes("name"))
      cells.attr("title", show);
    if (link)
      linkTo(cells.filter(link).text("").append("a").text(show), link);
  }
  return rows;
}

function save(name, blob) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// A spreadsheet would run text that starts as a formula does.
function saveCSV(name, rows) {
  const asText = cell => (typeof cell === "string" && /^[=+\-@\t\r]/.test(cell) ? "'" + cell : cell);
  save(name + ".csv", new Blob([d3.csvFormatRows(rows.map(row => row.map(asText))) + "\n"], { type: "text/csv" }));
}
