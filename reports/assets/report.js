// The table of results and the view of one version. The types mirror src/page/data.rs.
// Users' text reaches the page only as text nodes.

/**
 * @typedef {[file: number, line: number]} Place
 * @typedef {[file: number, line: number, column: number, endLine: number, endColumn: number,
 *   text: number]} Span
 * @typedef {[old: Span, text: number]} Change
 * @typedef {[first: number, last: number, onFault: boolean, name: number, reason: number,
 *   spans: Span[], changes: Change[]]} Finding
 * @typedef {{faults: Place[], files: [name: number, source: number][], findings: Finding[],
 *   more: number}} Detail
 * @typedef {{suite: string, version: string, tool: string, status: string, hit: boolean | null,
 *   rank: number | null, line_rank: number | null, locations: number, lines: number,
 *   exam: number | null, repaired: boolean | null, cause: string | null, undecided: number,
 *   seconds: number, cached: boolean, kind: string | null, error: string | null,
 *   note: string | null, detail: Detail | null}} Row
 * @typedef {{heading: string, key: Exclude<keyof Row, "detail">, numeric?: boolean,
 *   show?: (row: Row) => string | null, bad?: (row: Row) => boolean}} Column
 */

const PAGE_SIZE = 100;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const chosenIn = (id) => /** @type {HTMLInputElement} */ (byId(id)).value;

/** @type {{total: number, rows: Row[], sources: number[][], texts: string[]}} */
const { total, rows, sources, texts } = JSON.parse(byId("data").textContent ?? "");

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * @param {() => void} action
 * @param {...(Node | string)} children
 */
function button(action, ...children) {
  const made = element("button", "", ...children);
  made.setAttribute("type", "button");
  made.addEventListener("click", action);
  return made;
}

/** @param {Row} row */
const lacksVerdict = (row) => !["proved", "failed", "passed"].includes(row.status);

/** @param {boolean | null} flag */
const yesOrNo = (flag) => (flag === null ? null : flag ? "yes" : "no");

/** @type {Column[]} */
const columns = [
  { heading: "Suite", key: "suite" },
  { heading: "Version", key: "version" },
  { heading: "Tool", key: "tool" },
  { heading: "Status", key: "status", bad: lacksVerdict },
  { heading: "Hit", key: "hit", show: (row) => yesOrNo(row.hit), bad: (row) => row.hit === false },
  { heading: "Rank", key: "rank", numeric: true },
  { heading: "By line", key: "line_rank", numeric: true },
  { heading: "Locations", key: "locations", numeric: true },
  { heading: "Lines", key: "lines", numeric: true },
  {
    heading: "EXAM %",
    key: "exam",
    numeric: true,
    show: (row) => (row.exam === null ? null : (row.exam * 100).toFixed(1)),
  },
  { heading: "Repaired", key: "repaired", show: (row) => yesOrNo(row.repaired) },
  { heading: "Fault", key: "kind" },
  { heading: "Cause", key: "cause" },
  { heading: "Undecided", key: "undecided", numeric: true, bad: (row) => row.undecided > 0 },
  {
    heading: "Seconds",
    key: "seconds",
    numeric: true,
    show: (row) => `${row.cached ? "cached " : ""}${row.seconds.toFixed(3)}`,
  },
];

/** @type {Record<string, (row: Row) => boolean>} */
const outcomes = {
  hit: (row) => row.hit === true,
  miss: (row) => row.hit === false,
  "ranked first": (row) => row.rank === 1,
  "ranked lower": (row) => (row.rank ?? 0) > 1,
  repaired: (row) => row.repaired === true,
  "not repaired": (row) => !["proved", "passed"].includes(row.status) && row.repaired === false,
  undecided: (row) => row.undecided > 0,
  "no verdict": lacksVerdict,
};

/** @param {Row} row @param {Column} column */
const shown = (row, column) => (column.show ? column.show(row) : row[column.key]);

// The table.

/** @type {{column: Column | null, direction: number, limit: number}} */
const view = { column: null, direction: 1, limit: PAGE_SIZE };
/** Columns that tell no row from another make room. */
const idle = columns.filter(({ key }) => {
  const common = key === "suite" ? rows[0].suite : null;
  return rows.every((row) => row[key] === common);
});
const collator = new Intl.Collator("en", { numeric: true });

/** Empty cells go last in either direction. @param {Row} a @param {Row} b */
function order(a, b) {
  if (!view.column) return 0;
  const [x, y] = [a[view.column.key], b[view.column.key]];
  if (x === null || y === null) return Number(x === null) - Number(y === null);
  const difference = typeof x === "string" ? collator.compare(x, String(y)) : Number(x) - Number(y);
  return view.direction * difference;
}

function matchingRows() {
  const words = chosenIn("filter").toLowerCase().split(/\s+/);
  const [tool, outcome] = [chosenIn("tool"), outcomes[chosenIn("outcome")]];
  return rows.filter((row) => {
    const { suite, version, status, kind, cause } = row;
    const text = [suite, version, row.tool, status, kind, cause].join(" ").toLowerCase();
    const selected = (!tool || row.tool === tool) && (!outcome || outcome(row));
    return selected && words.every((word) => text.includes(word));
  });
}

/** @param {Row} row */
function tableRow(row) {
  const cells = columns.map((column) => {
    const text = String(shown(row, column) ?? "–");
    // The button is for the keyboard. Its click bubbles up to the row.
    const content = column.key === "version" ? element("button", "", text) : text;
    const cell = element("td", column.numeric ? "number" : "", content);
    cell.hidden = idle.includes(column);
    cell.classList.toggle("bad", column.bad?.(row) ?? false);
    return cell;
  });
  const line = element("tr", "", ...cells);
  line.addEventListener("click", () => openVersion(row));
  return line;
}

function drawTable(limit = PAGE_SIZE) {
  view.limit = limit;
  const matching = matchingRows().sort(order);
  byId("rows").replaceChildren(...matching.slice(0, limit).map(tableRow));
  byId("count").textContent = `${matching.length} of ${rows.length} rows`;
  byId("more").hidden = matching.length <= limit;
}

/** @param {Column} column */
function heading(column) {
  const sort = () => {
    view.direction = view.column === column ? -view.direction : 1;
    view.column = column;
    for (const other of byId("headings").children) other.removeAttribute("aria-sort");
    cell.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
    drawTable();
  };
  const cell = element("th", column.numeric ? "number" : "", button(sort, column.heading));
  cell.hidden = idle.includes(column);
  return cell;
}

// One version.

/** @param {Row} row */
function openVersion(row) {
  const siblings = rows.filter((one) => one.suite === row.suite && one.version === row.version);
  const tabs = siblings.map((one) => button(() => showTool(one), one.tool));
  /** @param {Row} one */
  const showTool = (one) => {
    press(tabs, siblings.indexOf(one));
    const facts = columns.slice(3).filter((column) => shown(one, column) !== null);
    const spelled = facts.map((column) => `${column.heading}: ${shown(one, column)}`);
    byId("facts").textContent = spelled.join(" · ");
    showFindings(one);
  };
  byId("title").textContent = `${row.suite} / ${row.version}`;
  byId("tools").replaceChildren(...tabs);
  /** @type {HTMLDialogElement} */ (byId("version")).showModal();
  showTool(row);
}

/** @param {HTMLElement[]} buttons @param {number} index */
function press(buttons, index) {
  for (const [at, one] of buttons.entries()) one.setAttribute("aria-pressed", String(at === index));
}

/** @param {Row} row */
function showFindings({ detail, error, note }) {
  const findings = detail?.findings ?? [];
  /** @param {number} index */
  const choose = (index) => {
    press(cards, index);
    showSource(detail, findings[index]);
  };
  const cards = findings.map((finding, at) => button(() => choose(at), ...describe(finding)));
  const list = byId("findings");
  const remarks = [error, note].flatMap((text) => (text ? [element("pre", "", text)] : []));
  list.replaceChildren(...remarks, ...cards);
  if (!detail) list.append(element("p", "note", "The run's details were not kept."));
  else if (!cards.length) list.append(element("p", "note", "No location was reported."));
  else if (detail.more) list.append(element("p", "note", `And ${detail.more} more.`));
  list.scrollTop = 0;
  choose(0);
}

/** @param {Finding} finding */
function describe([first, last, onFault, name, reason, spans, changes]) {
  const rank = first === last ? `${first}` : `${first}–${last} (tied)`;
  const head = element("div", "", element("b", "", rank), texts[name] && ` in ${texts[name]}`);
  if (onFault) head.append(" ", element("span", "fault", "▶ true fault"));
  const changeAt = (/** @type {Span} */ span) => changes.find(([old]) => same(old, span));
  const places = spans.map((span) => excerpt("", span, changeAt(span)));
  const elsewhere = changes
    .filter(([old]) => !spans.some((span) => same(old, span)))
    .map((change) => excerpt("repaired at ", change[0], change));
  return [head, ...places, ...elsewhere, element("small", "", texts[reason])];
}

/** @param {Span} a @param {Span} b */
const same = (a, b) => a.every((part, at) => part === b[at]);

/** @param {string} label @param {Span} span @param {Change | undefined} change */
function excerpt(label, [file, line, column, , , text], change) {
  const place = `${label}${texts[file]}:${line}${column ? `:${column}` : ""}`;
  const code = element("code", "", texts[text]);
  if (change) code.append(" → ", element("ins", "", texts[change[1]]));
  return element("div", "", element("small", "", place), code);
}

/** @param {Detail | null} detail @param {Finding | undefined} chosen */
function showSource(detail, chosen) {
  const listings = detail?.files.map(([file, at]) => listing(detail, file, sources[at], chosen));
  const pane = byId("source");
  pane.replaceChildren(...(listings?.length ? listings : ["No source was stored."]));
  const focus = [".repair", ".chosen", ".fault"].map((it) => pane.querySelector(it)).find(Boolean);
  focus?.scrollIntoView({ block: "center" });
}

/**
 * @param {Detail} detail
 * @param {number} file
 * @param {number[]} source
 * @param {Finding | undefined} chosen
 */
function listing({ faults, findings }, file, source, chosen) {
  const [, , , , , locations = [], changes = []] = chosen ?? [];
  const replaced = changes.map(([old]) => old);
  const reported = findings.flatMap((finding) => finding[5]);
  const spans = [...reported, ...replaced].filter((span) => span[0] === file);
  // Columns count characters, where a string's indices count UTF-16 units.
  const lines = source.map((text) => [...texts[text]]);
  const block = element("div", "", element("h3", "", texts[file]));
  for (const [index, characters] of lines.entries()) {
    const number = index + 1;
    const faulty = faults.some((fault) => fault[0] === file && fault[1] === number);
    const here = spans.filter((span) => span[1] <= number && number <= span[3]);
    const content = marked(characters, number, here, [...locations, ...replaced]);
    block.append(sourceLine(faulty ? "fault" : "", `${faulty ? "▶ " : ""}${number}`, content));
    const ending = changes.filter(([old]) => old[0] === file && old[3] === number);
    if (ending.length) block.append(sourceLine("repair", "+", patched(lines, number, ending)));
  }
  return block;
}

/** @param {string} kind @param {string} label @param {(Node | string)[]} content */
function sourceLine(kind, label, content) {
  const line = element("div", `line ${kind}`, ...content);
  line.dataset.label = label;
  return line;
}

/**
 * Line `number`, with what `spans` cover of it marked. They may nest and overlap.
 * @param {string[]} characters
 * @param {number} number
 * @param {Span[]} spans
 * @param {Span[]} chosen
 */
function marked(characters, number, spans, chosen) {
  const indent = characters.findIndex((character) => character.trim());
  const ranges = spans.map((span) => {
    const [, line, column, endLine, endColumn] = span;
    const from = line === number && column ? column - 1 : Math.max(indent, 0);
    const to = endLine === number && endColumn ? endColumn - 1 : characters.length;
    return { from, to, isChosen: chosen.includes(span) };
  });
  const edges = new Set([0, characters.length, ...ranges.flatMap(({ from, to }) => [from, to])]);
  const cuts = [...edges].sort((a, b) => a - b);
  return cuts.slice(1).map((end, at) => {
    const text = characters.slice(cuts[at], end).join("");
    const covering = ranges.filter(({ from, to }) => from <= cuts[at] && end <= to);
    const kind = covering.some(({ isChosen }) => isChosen) ? "chosen" : "";
    return covering.length ? element("mark", kind, text) : text;
  });
}

/**
 * Line `number`, on which `changes` end, with each of them made.
 * @param {string[][]} lines
 * @param {number} number
 * @param {Change[]} changes
 */
function patched(lines, number, changes) {
  const last = lines[number - 1];
  const content = [];
  let from = 0;
  for (const [old, text] of changes.toSorted(([a], [b]) => a[1] - b[1] || a[2] - b[2])) {
    const [, line, column, , endColumn] = old;
    const before = lines[line - 1]?.slice(from, Math.max(column - 1, 0)) ?? [];
    content.push(before.join(""), element("ins", "", texts[text]));
    from = endColumn ? endColumn - 1 : last.length;
  }
  return [...content, last.slice(from).join("")];
}

// Setting up.

/** @param {string} name */
const option = (name) => new Option(name, name);

byId("headings").append(...columns.map(heading));
byId("tool").append(...[...new Set(rows.map((row) => row.tool))].map(option));
byId("outcome").append(...Object.keys(outcomes).map(option));
for (const id of ["filter", "tool", "outcome"])
  byId(id).addEventListener("input", () => drawTable());
byId("more").addEventListener("click", () => drawTable(view.limit * 2));
if (rows.length < total) {
  byId("partial").hidden = false;
  byId("partial").textContent =
    `This table holds ${rows.length} of ${total} rows: the versions on which the first tool did ` +
    "worst. The summary and the figures cover all of them, as does results.csv.";
}
drawTable();
