// A rearrangement's ruler: which contig and strand each stretch of a panel is. See model/inspection/segments.py.

const BAND_HEIGHT = 16;

const hasSegments = (scene) => scene.panels.some((panel) => panel.segments.length);

/** The segments that reach into the pane, each with the `left` and `right` edge of what is in sight. */
function segmentsIn(pane, panel) {
  return panel.segments
    .map((segment) => ({ ...segment, left: pane.x(Math.max(segment.start, pane.start)), right: pane.x(Math.min(segment.end, pane.end)) }))
    .filter(({ left, right }) => right > left);
}

/** At round positions of each contig. A label must stay between `left` and `right`. */
function contigTicks(pane, panel) {
  return segmentsIn(pane, panel).filter(({ sense }) => sense).flatMap(({ start, end, pos, sense, left, right }) => {
    const inSight = [Math.max(start, pane.start), Math.min(end - 1, pane.end)].map((at) => pos + sense * (at - start));
    const ticks = ticksOf(Math.max(1, Math.min(...inSight)), Math.max(...inSight), 70 / pane.scale);
    return ticks.map((tick) => ({ x: pane.x(start + sense * (tick - pos) + 0.5), label: withCommas(tick), left, right }));
  });
}

function segmentLook({ label, sense }, style) {
  if (sense > 0) return [tint(style.strand.forward, 0.3), [`${label} · forward strand ›`, `${label} (+)`, "+"]];
  if (sense < 0) return [tint(style.strand.reverse, 0.4), [`‹ ${label} · reverse strand`, `${label} (−)`, "−"]];
  return label === "unknown" ? [style.rule, ["unknown sequence", label, "?"]] : [tint(style.insertion, 0.25), [label, "ins"]];
}

function paintBands(context, pane, panel, top, style) {
  context.font = `600 11px ${style.font}`;
  for (const segment of segmentsIn(pane, panel)) {
    const [color, labels] = segmentLook(segment, style);
    const width = segment.right - segment.left;
    fill(context, color, segment.left, top, Math.max(1, width - 1), BAND_HEIGHT - 1);
    const label = labels.find((text) => context.measureText(text).width < width - 4);
    if (label) write(context, style.ink, label, segment.left + width / 2, top + BAND_HEIGHT / 2);
  }
}

/** Hatch what no read reaches, so that nobody takes its width for a length. */
function paintUnknown(context, pane, panel, height, style) {
  for (const { label, sense, left, right } of segmentsIn(pane, panel)) {
    if (sense || label !== "unknown") continue;
    fill(context, "white", left, 0, right - left, height);
    for (let x = left + 2; x < right; x += 5) fill(context, style.rule, x, 0, 1, height);
  }
}
