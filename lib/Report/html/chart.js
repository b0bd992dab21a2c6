// What every chart has. Each is SVG that carries its own styling, so that it can be saved, and is drawn at the
// width that it has on the page, so that its text stays legible in a narrow window.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const blue = "#0072b2", orange = "#e69f00", red = "#d55e00", grey = "#7f8792";
const otherColors = d3.scaleOrdinal(["#009e73", "#cc79a7", "#56b4e9", red, "#8c6d31", "#f0e442"]);
const colorOf = name =>
  ({ lru: grey, opt: "currentColor", prl: blue, carl: orange, "carl-avg": orange }[name] ?? otherColors(name));

/** Adds a figure, which `draw` fills whenever its width changes. `rows` gives its data, header first. */
function addChart(parent, { name, rows, ...layout }, draw) {
  const figure = parent.append("figure").attr("data-name", name), frame = figure.append("div");
  let chart;
  const caption = figure.append("figcaption");
  caption.append("button").text("SVG").on("click", () => save(name + ".svg", chart.toBlob()));
  caption.append("button").text("PNG").on("click", () => chart.savePNG(name));
  caption.append("button").text("CSV").on("click", () => saveCSV(name, rows()));
  figure.on("fit", () => {
    const width = Math.max(figure.node().clientWidth, 300);
    if (width !== chart?.width)
      draw(chart = new Chart(frame.html(""), { width, ...layout }));
  }).dispatch("fit");
}
addEventListener("resize", () => d3.selectAll("figure").dispatch("fit"));

class Chart {
  constructor(frame, { title, width, height = 280, left = 62, top = 32, bottom = 44 }) {
    Object.assign(this, { frame, width, height, top, left, right: width - 18, bottom: height - bottom });
    this.svg = frame.append("svg").attr("viewBox", `0 0 ${width} ${height}`)
      .attr("width", width).attr("height", height).attr("role", "group").attr("aria-label", title)
      .attr("font-family", "Helvetica, Arial, sans-serif").attr("font-size", 12)
      .attr("color", "#1c2430").attr("fill", "currentColor");
    this.box(0, 0, width, height, "white");
    this.text(0, 14, title).attr("font-weight", "bold").attr("font-size", 13);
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

  line(path, color, width = 2, dashes = null) {
    return this.svg.append("path").attr("d", path).attr("fill", "none").attr("stroke", color)
      .attr("stroke-width", width).attr("stroke-dasharray", dashes);
  }

  axes(xAxis, yAxis, xLabel, yLabel) {
    for (const [axis, x, y] of [[xAxis, 0, this.bottom], [yAxis, this.left, 0]])
      this.svg.append("g").attr("transform", `translate(${x},${y})`).call(axis.tickSizeOuter(0))
        .attr("font-size", 11).attr("font-family", null);
    this.text((this.left + this.right) / 2, this.bottom + 35, xLabel, "middle");
    this.text(-(this.top + this.bottom) / 2, 12, yLabel, "middle").attr("transform", "rotate(-90)");
  }

  grid(xs, ys) {
    const path =
      [...xs.map(x => `M${x},${this.top}V${this.bottom}`), ...ys.map(y => `M${this.left},${y}H${this.right}`)];
    this.line(path.join(""), grey, 0.5).attr("class", "grid").attr("opacity", 0.5);
  }

  rule(x, color, dashes, label, row = 0) {
    this.line(`M${x},${this.top}V${this.bottom}`, color, 1.3, dashes);
    if (label)
      this.label(x, this.top + 10 + 14 * row, label, color);
  }

  /** Writes beside `x`, on the side that has more room. */
  label(x, y, words, color, gap = 4) {
    const flips = x > (this.left + this.right) / 2;
    this.text(x + (flips ? -gap : gap), y, words, flips ? "end" : "start").attr("fill", color)
      .attr("stroke", "white").attr("stroke-width", 3).attr("paint-order", "stroke");
  }

  /**
   * Adds the key under the title and moves the plot's top below it, so it comes before the scales.
   * @param {{label: string, color: string, dashes?: string, width?: number}[]} items With a width, a line.
   */
  legend(items) {
    let x = 0;
    const entries = this.svg.selectAll(null).data(items).join("g");
    entries.append("path").attr("d", item => (item.width ? "M0,0H24" : "M13,0H24")).attr("stroke", item => item.color)
      .attr("stroke-width", item => item.width ?? 11).attr("stroke-dasharray", item => item.dashes);
    entries.append("text").attr("x", 28).attr("y", 4).text(item => item.label).each((_, index, texts) => {
      const width = 40 + texts[index].getComputedTextLength();
      if (x && x + width > this.width) {
        x = 0;
        this.top += 17;
      }
      texts[index].parentNode.setAttribute("transform", `translate(${x},${this.top})`);
      x += width;
    });
    this.top += 18;
    return entries;
  }

  /** Shows the lines of `describe(index)` for the one of `xs` that is nearest the pointer, or that arrow keys reach. */
  readOut(xs, describe, start) {
    const box = this.frame.append("div").attr("class", "readout").attr("role", "status");
    const marker = this.line(null, "currentColor", 1);
    let current = start;
    const show = index => {
      const x = xs[current = Math.max(0, Math.min(index, xs.length - 1))];
      marker.attr("d", `M${x},${this.top}V${this.bottom}`);
      const width = box.text(describe(current).join("\n")).node().offsetWidth;
      box.style("left", Math.max(0, x + 10 + width < this.width ? x + 10 : x - 10 - width) + "px");
    };
    this.svg.attr("tabindex", 0)
      .on("mousemove", () => show(d3.scan(xs.map(x => Math.abs(x - d3.mouse(this.svg.node())[0])))))
      .on("focus", () => show(current))
      .on("keydown", () => {
        const step = { ArrowLeft: -1, ArrowRight: 1 }[d3.event.key];
        if (step)
          show(current + step);
      })
      .on("mouseleave blur", () => {
        box.text("");
        marker.attr("d", null);
      });
  }
}
