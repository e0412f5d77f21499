// Draws each <canvas data-chart="id"> from the JSON script of that id: see reporting/forecast/charts.py.
(() => {
  const language = document.documentElement.lang;
  const exact = new Intl.NumberFormat(language, { minimumFractionDigits: 2, maximumFractionDigits: 2, useGrouping: "always" });
  const whole = new Intl.NumberFormat(language, { useGrouping: "always" });
  const millions = new Intl.NumberFormat(language, { notation: "compact", maximumSignificantDigits: 3 });
  const brief = (value) => (Math.abs(value) < 1e6 ? whole : millions).format(value);

  const line = (colour, more) => ({
    type: "line", borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: 2.5, spanGaps: true, order: -1, ...more,
  });
  const bar = (colour) => ({
    type: "bar", backgroundColor: colour, borderColor: "#fff", borderWidth: { top: 1 }, stack: "cost", pointStyle: "rect", maxBarThickness: 46,
  });
  const bound = (pointStyle, rotation) => line("#6b7a8f", { showLine: false, pointRadius: 3.5, pointStyle, rotation, spanGaps: false });
  const paler = (colour) => ({ raw, dataIndex, dataset }) => colour(raw, dataset.undecided?.includes(dataIndex)) + (dataIndex >= (dataset.estimatedFrom ?? Infinity) ? "80" : "");
  const LOOKS = {
    revenue: line("#14508c", { pointRadius: 3, pointStyle: "circle" }),
    cap: { ...bar(paler(() => "#c5d8ec")), stack: undefined, grouped: false },
    headroom: { ...bar(paler((value, undecided) => (undecided ? "#d9a13b" : value < 0 ? "#d05a5a" : "#5a9e6f"))), stack: undefined, grouped: false, yAxisID: "strip", minBarLength: 2 },
    low: bound("triangle", 0),
    high: bound("triangle", 180),
    price: line("#1c2633", { stack: "price", pointStyle: "rectRot", pointRadius: 5, pointBackgroundColor: "#fff", borderWidth: 1.5, spanGaps: false }),
    fuel: bar("#2f6aa5"),
    others: bar("#7fa9d3"),
    taxes: bar("#e0a94a"),
    vat: bar("#f0d5a0"),
    maintenance: bar("#aab4c0"),
    environment: bar("#6aa87c"),
    formula: bar("#8f7fb8"),
  };

  function draw(canvas) {
    if (Chart.getChart(canvas)) return;
    const { labels, unit, series, estimatedFrom, undecided } = JSON.parse(document.getElementById(canvas.dataset.chart).textContent);
    const segment = { borderDash: ({ p1DataIndex }) => (p1DataIndex >= (estimatedFrom ?? Infinity) ? [5, 4] : undefined) };
    const datasets = series.map(({ label, look, values }) => ({
      label, data: values.map((value) => value && Number(value)), segment, estimatedFrom, undecided, yAxisID: "y", ...LOOKS[look],
    }));
    const ticks = (maxTicksLimit) => ({ maxTicksLimit, callback: (value) => (value ? `${brief(value)} ${unit}` : "0") });
    // Chart.js shares half the width among the stacked axes as if they stood side by side, which on a phone cuts their labels.
    const beforeFit = (scale) => (scale.maxWidth = scale.chart.width / 2);
    const axis = { beforeFit, beginAtZero: true, border: { display: false }, grid: { color: ({ tick }) => (tick?.value ? "#eaedf2" : "#b9c2ce") }, stack: "y" };
    const strip = datasets.find((dataset) => dataset.yAxisID === "strip");
    new Chart(canvas, {
      data: { labels, datasets },
      options: {
        animation: false,
        maintainAspectRatio: false,
        interaction: { mode: "index", intersect: false },
        scales: {
          x: { grid: { display: false }, ticks: { maxRotation: 0 } },
          ...(strip && {
            strip: { ...axis, type: "linear", axis: "y", position: "left", weight: -2, stackWeight: 3, ticks: ticks(4), title: { display: true, text: strip.label } },
            gap: { type: "linear", axis: "y", stack: "y", position: "left", weight: -1, stackWeight: 1, ticks: { display: false }, grid: { display: false }, border: { display: false } },
          }),
          y: { ...axis, stackWeight: 8, stacked: datasets.some((dataset) => dataset.stack), ticks: ticks(6) },
        },
        plugins: {
          legend: { position: "bottom", labels: { usePointStyle: true, boxHeight: 7, filter: ({ text }) => text !== strip?.label, sort: (a, b) => a.datasetIndex - b.datasetIndex } },
          tooltip: {
            filter: ({ raw }) => raw !== null,
            callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${exact.format(raw)} ${unit}` },
          },
        },
      },
    });
  }

  Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
  Chart.defaults.color = "#55606f";
  const drawAll = () => document.querySelectorAll("canvas[data-chart]").forEach(draw);
  document.addEventListener("htmx:afterSettle", drawAll);
  drawAll();
})();
