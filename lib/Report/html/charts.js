// The charts. Each is SVG that carries its own styling, so that a saved one
// looks as it does on the page.
"use strict";

const formatCount = d3.format(",.0f");
const formatShort = d3.format("~s");
const formatShare = d3.format(".1%");

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const otherColors = d3.scaleOrdinal(["#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c6d31", "#f0e442"]);
function colorOf(name) {
  return { lru: "#7f8792", opt: "#1c2430", prl: "#0072b2", carl: "#e69f00", "carl-avg": "#e69f00" }[name] ||
    otherColors(name);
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

class Chart {
  // `rows` gives the chart's data, header first.
  constructor(parent, { name, title, rows, width = 600, height = 280, left = 62, top = 32, bottom = 44 }) {
    Object.assign(this, { width, height, top, left, right: width - 18, bottom: height - bottom });
    const figure = parent.append("figure").attr("data-name", name);
    this.svg = figure.append("svg").attr("viewBox", `0 0 ${width} ${height}`)
      .attr("width", width).attr("height", height).attr("role", "img").attr("aria-label", title)
      .attr("font-family", "Helvetica, Arial, sans-serif").attr("font-size", 12);
    this.svg.append("rect").attr("width", width).attr("height", height).attr("fill", "white");
    this.text(0, 14, title).attr("font-weight", "bold").attr("font-size", 13);

    const caption = figure.append("figcaption");
    caption.append("button").text("SVG").on("click", () => save(name + ".svg", this.toBlob()));
    caption.append("button").text("PNG").on("click", () => this.savePNG(name));
    caption.append("button").text("CSV").on("click", () => saveCSV(name, rows()));
  }

  toBlob() {
    return new Blob([new XMLSerializer().serializeToString(this.svg.node())], { type: "image/svg+xml" });
  }

  savePNG(name) {
    const image = new Image();
    image.onload = () => {
      const canvas = document.createElement("canvas");
      canvas.width = 3 * this.width;
      canvas.height = 3 * this.height;
      canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
      URL.revokeObjectURL(image.src);
      canvas.toBlob(blob => save(name + ".png", blob));
    };
    image.src = URL.createObjectURL(this.toBlob());
  }

  text(x, y, words, anchor = "start") {
    return this.svg.append("text").attr("x", x).attr("y", y).attr("text-anchor", anchor).text(words);
  }

  box(x, y, width, height, color) {
    return this.svg.append("rect").attr("x", x).attr("y", y).attr("width", width).attr("height", height)
      .attr("fill", color);
  }

  axes(xAxis, yAxis, xLabel, yLabel) {
    for (const [axis, x, y] of [[xAxis, 0, this.bottom], [yAxis, this.left, 0]])
      this.svg.append("g").attr("transform", `translate(${x},${y})`).call(axis.tickSizeOuter(0))
        .attr("font-size", 11).attr("font-family", null);
    this.text((this.left + this.right) / 2, this.bottom + 35, xLabel, "middle");
    this.text(-(this.top + this.bottom) / 2, 12, yLabel, "middle").attr("transform", "rotate(-90)");
  }

  rule(x, color, dashes, label, row = 0) {
    this.svg.append("path").attr("d", `M${x},${this.top}V${this.bottom}`)
      .attr("stroke", color).attr("stroke-dasharray", dashes).attr("stroke-width", 1.3);
    const flip = x > (this.left + this.right) / 2;
    if (label)
      this.text(x + (flip ? -4 : 4), this.top + 10 + 14 * row, label, flip ? "end" : "start").attr("fill", color)
        .attr("stroke", "white").attr("stroke-width", 3).attr("paint-order", "stroke");
  }

  legend(items) {
    let x = this.left;
    for (const [label, color] of items) {
      this.box(x, this.top - 20, 11, 11, color).attr("stroke", "#7f8792").attr("stroke-width", 0.5);
      x += 30 + this.text(x + 15, this.top - 10, label).node().getComputedTextLength();
    }
  }
}

function drawMisses(parent, results) {
  const chart = new Chart(parent, {
    name: "misses", title: "Misses", height: 76 + 34 * results.length, left: 70, top: 24,
    rows: () => [["policy", "misses"], ...results.map(r => [r.policy, r.misses])],
  });
  const lru = results.find(r => r.policy === "lru").misses;
  const x = d3.scaleLinear([0, d3.max(results, r => r.misses)], [chart.left, chart.right - 170]);
  const y = d3.scaleBand(results.map(r => r.policy), [chart.top, chart.bottom]).padding(0.25);
  for (const { policy, misses } of results) {
    chart.box(chart.left, y(policy), x(misses) - chart.left, y.bandwidth(), colorOf(policy));
    chart.text(x(misses) + 6, y(policy) + y.bandwidth() / 2 + 4,
      formatCount(misses) + (policy === "lru" ? "" : ` (${formatShare(misses / lru)} of LRU)`));
  }
  chart.axes(d3.axisBottom(x).ticks(5, "~s").tickFormat(formatShort), d3.axisLeft(y), "", "");
}

function drawHistogram(parent, site, { buckets, never, coarse }) {
  const chart = new Chart(parent, {
    name: "intervals", title: "Reuse intervals" + (coarse ? ", binned" : ""), width: 430, height: 270,
    rows: () => [["interval", "count"], ...buckets, ["never", never]],
  });
  const longest = d3.max([10, ...buckets.map(b => b[0]), ...site.lengths]);
  const x = d3.scaleLog([0.7, 1.4 * longest], [chart.left, chart.right - 44]);
  const y = d3.scaleLog([0.5, 4 * d3.max([2, never, ...buckets.map(b => b[1])])], [chart.bottom, chart.top]);
  const bar = (at, count, color, label) =>
    chart.box(at - 2, y(count), 4, chart.bottom - y(count), color).append("title").text(`${label}: ${formatCount(count)}`);
  for (const [interval, count] of buckets)
    bar(x(interval), count, interval <= d3.max(site.lengths) ? "#0072b2" : "#9aa3b0", formatCount(interval));
  if (never)
    bar(chart.right - 12, never, "#9aa3b0", "never reused");
  chart.text(chart.right - 12, chart.bottom + 17, "never", "middle").attr("font-size", 11);
  site.lengths.forEach((length, row) =>
    chart.rule(x(Math.max(length, 0.7)) + 3, "#d55e00", "5 3", "lease " + formatCount(length), row));
  const decades = scale => scale.ticks(8).filter(t => t >= 1 && Number.isInteger(Math.log10(t)));
  chart.axes(d3.axisBottom(x).tickValues(decades(x)).tickFormat(formatShort),
    d3.axisLeft(y).tickValues(decades(y)).tickFormat(formatShort), "Accesses until the next use", "Count");
}

// A graded lease. A worth of 0 lies on the axis.
function drawWorth(parent, points) {
  const chart = new Chart(parent, {
    name: "worth", title: "What a block is worth as it ages", width: 430, height: 230,
    rows: () => [["age", "hits per access"], ...points],
  });
  const oldest = Math.max(10, 2 * points[points.length - 1][0]);
  const least = d3.min([0.1, ...points.map(p => p[1]).filter(worth => worth)]);
  const x = d3.scaleLog([0.7, oldest], [chart.left, chart.right]).clamp(true);
  const y = d3.scaleLog([least / 3, 1], [chart.bottom, chart.top]).clamp(true);
  chart.svg.append("path").attr("fill", "none").attr("stroke", "#0072b2").attr("stroke-width", 2)
    .attr("d", d3.line().curve(d3.curveStepAfter).x(p => x(p[0])).y(p => y(p[1]))(
      [...points, [oldest, points[points.length - 1][1]]]));
  chart.axes(d3.axisBottom(x).ticks(4, "~s"), d3.axisLeft(y).ticks(4, ".0e"),
    "Accesses since the block was touched", "Hits per access kept");
}

const curveLabels = { lru: "LRU", opt: "OPT", ful: "Uniform lease", "carl-avg": "CARL, average size", "carl-max": "CARL, maximum size" };

function drawCurves(parent, { sizes, curves, blocks, line_size: lineSize }) {
  const names = Object.keys(curves);
  const chart = new Chart(parent, {
    name: "curves", title: "Miss ratio by cache size", width: 1200, height: 380, top: 50,
    rows: () => [["blocks", ...names], ...sizes.map((size, i) => [size, ...names.map(name => curves[name][i] ?? "")])],
  });
  const x = d3.scaleLog([1, d3.max([2, blocks, ...sizes])], [chart.left, chart.right]).base(2);
  const y = d3.scaleLog([0.7 * d3.min(names, name => d3.min(curves[name])), 1], [chart.bottom, chart.top]);
  for (const name of names)
    chart.svg.append("path").attr("fill", "none").attr("stroke", colorOf(name)).attr("stroke-width", 2)
      .attr("d", d3.line().defined(Number.isFinite).x((_, i) => x(sizes[i])).y(y)(curves[name])).append("title").text(curveLabels[name]);
  chart.rule(x(blocks), "#566070", "5 3", "this cache");
  const bytes = count => {
    const unit = Math.min(3, Math.floor(Math.log2(count * lineSize) / 10));
    return count * lineSize / 1024 ** unit + ["", "K", "M", "G"][unit];
  };
  chart.axes(d3.axisBottom(x).tickValues(d3.range(Math.floor(Math.log2(x.domain()[1])) + 1).map(n => 2 ** n)).tickFormat(bytes),
    d3.axisLeft(y).ticks(6, "~g"), "Bytes in a fully associative cache", "Miss ratio");
  chart.legend(names.map(name => [curveLabels[name], colorOf(name)]));
}

// What the two pictures of a run have in common.
function drawOverTime(parent, data, timeline, { name, title, rows, yLabel, legend }, draw) {
  const chart = new Chart(parent, {
    name: `${name}-${timeline.policy}`, title: `${title}: ${timeline.policy}`, rows, top: legend ? 50 : 32,
  });
  const x = d3.scaleLinear([0, data.accesses], [chart.left, chart.right]);
  const y = d3.scaleLinear([0, data.blocks], [chart.bottom, chart.top]);
  draw(chart, x, y);
  for (let phase = 1; phase < timeline.phases; ++phase)
    chart.rule(x(data.accesses * phase / timeline.phases), "#566070", "1 3");
  for (const start of timeline.scopes.filter(time => time > data.accesses / 200))
    chart.rule(x(start), "#1c2430", "6 3");
  chart.axes(d3.axisBottom(x).ticks(6).tickFormat(formatShort), d3.axisLeft(y).ticks(5, "d"), "Accesses", yLabel);
  chart.legend(legend || []);
}

function drawVacancy(parent, data, timeline) {
  drawOverTime(parent, data, timeline, {
    name: "vacancy", title: "Aggregate vacancy", yLabel: "Vacant lines",
    rows: () => [["time", "vacant"], ...timeline.moments.map(moment => moment.slice(0, 2))],
  }, (chart, x, y) =>
    chart.svg.append("path").attr("fill", colorOf(timeline.policy)).attr("fill-opacity", 0.3)
      .attr("stroke", colorOf(timeline.policy))
      .attr("d", d3.area().x(m => x(m[0])).y0(y(0)).y1(m => y(m[1]))(timeline.moments)));
}

function drawSpectrum(parent, data, timeline) {
  const classes = [["Expired", "#ffffff"], ["Up to 255 left", "#f0c060"], ["Longer", "#0072b2"]];
  const { moments } = timeline, lines = moments[0][2].length;
  const canvas = Object.assign(document.createElement("canvas"), { width: moments.length, height: lines });
  const context = canvas.getContext("2d");
  moments.forEach((moment, column) => [...moment[2]].forEach((kind, line) => {
    context.fillStyle = classes[kind][1];
    context.fillRect(column, lines - 1 - line, 1, 1);
  }));
  drawOverTime(parent, data, timeline, {
    name: "spectrum", title: "Tenancy spectrum", yLabel: "Cache line", legend: classes,
    rows: () => [["time", ...d3.range(lines).map(i => "line " + Math.floor(i * data.blocks / lines))],
      ...moments.map(moment => [moment[0], ...[...moment[2]].map(kind => ["expired", "short", "long"][kind])])],
  }, (chart, x) =>
    chart.svg.append("image").attr("xlink:href", canvas.toDataURL()).attr("preserveAspectRatio", "none")
      .attr("image-rendering", "optimizeSpeed").attr("x", chart.left).attr("y", chart.top)
      .attr("width", x(moments[moments.length - 1][0]) - chart.left).attr("height", chart.bottom - chart.top));
}

function drawSuite(parent, names, policies, ratio, { name, title, noun }) {
  const chart = new Chart(parent, {
    name, title, width: 1200, height: 440, top: 50, bottom: 90,
    rows: () => [[noun.toLowerCase(), ...policies], ...names.map(name => [name, ...policies.map(p => ratio(name, p))])],
  });
  const x = d3.scaleBand(names, [chart.left, chart.right]).padding(0.2);
  const inner = d3.scaleBand(policies, [0, x.bandwidth()]);
  const y = d3.scaleLinear([0, Math.max(1, d3.max(d3.cross(names, policies, ratio)) || 0)], [chart.bottom, chart.top]).nice();
  for (const [name, policy] of d3.cross(names, policies)) {
    const value = ratio(name, policy);
    chart.box(x(name) + inner(policy), y(value), inner.bandwidth(), chart.bottom - y(value), colorOf(policy))
      .append("title").text(`${name}, ${policy}: ${value.toFixed(3)}`);
  }
  chart.box(chart.left, y(1), chart.right - chart.left, 1, colorOf("lru"));
  chart.axes(d3.axisBottom(x), d3.axisLeft(y), "", "Misses / LRU's");
  chart.svg.select("g").selectAll("text").attr("text-anchor", "end").attr("transform", "translate(-9,3) rotate(-45)");
  chart.legend(policies.map(policy => [policy, colorOf(policy)]));
}
