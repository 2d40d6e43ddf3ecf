// Reads and their groups on a canvas.

const GUTTER = 108;
const BASES = "ACGTN";
const MONOSPACE = "10px ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

function tint(color, strength) {
  const channels = [1, 3, 5].map((at) => 255 - (255 - parseInt(color.slice(at, at + 2), 16)) * strength);
  return `rgb(${channels.join()})`;
}

/** A cleared context in CSS pixels, sharp on dense screens. */
function contextOf(canvas, width, height) {
  const density = window.devicePixelRatio || 1;
  Object.assign(canvas, { width: width * density, height: height * density });
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const context = canvas.getContext("2d");
  context.scale(density, density);
  context.textBaseline = "middle";
  return context;
}

function fill(context, color, x, y, width, height) {
  context.fillStyle = color;
  context.fillRect(x, y, width, height);
}

function write(context, color, text, x, y, align = "center") {
  Object.assign(context, { fillStyle: color, textAlign: align });
  context.fillText(text, x, y);
}

/** Call `paint(pane, panel, index of the panel)` for each pane, clipped to it. */
function inPanes(context, frame, height, paint) {
  frame.panes.forEach((panes, index) => {
    for (const pane of panes) {
      context.save();
      context.beginPath();
      context.rect(pane.left, 0, pane.width, height);
      context.clip();
      paint(pane, frame.scene.panels[index], index);
      context.restore();
    }
  });
}

function letterAt(panel, position) {
  for (const [start, letters] of panel.windows) {
    if (position >= start && position < start + letters.length) return letters[position - start];
  }
  return "";
}

function paintAllele(context, pane, panel, height, style) {
  const [left, right] = panel.changed.map(pane.x);
  fill(context, tint(style.support.alt, 0.1), left, 0, right - left, height);
  paintUnknown(context, pane, panel, height, style);
  for (const point of panel.breakpoints) fill(context, tint(style.support.alt, 0.45), pane.x(point) - 0.5, 0, 1, height);
}

function readColor(line, read, { colouring, style }) {
  if (line.support === "excluded") return style.support.excluded;
  if (colouring === "Strand") return tint(read.reverse ? style.strand.reverse : style.strand.forward, 0.6);
  if (colouring === "MAPQ") return style.mapq[mapqBin(line.mapq, style)];
  if (line.support === "far_mate") return tint(style.insertion, 0.35);
  if (read.turned) return turnedFill(line.support, style);
  return line.support === "nearby" ? tint(style.support.undecided, 0.45) : supportFill(line.support, style);
}

const supportFill = (support, style) => tint(style.support[support], support === "undecided" ? 0.8 : 0.4);

const turnedFill = (support, style) => tint(style.support[support] ?? style.muted, 0.85);

/** A dashed line from the read's tip, towards a mate that is not in the picture. */
function paintFarMate(context, pane, read, y, height, style) {
  const [tip, direction] = read.reverse ? [pane.x(read.start), -1] : [pane.x(read.end), 1];
  for (const distance of [6, 11, 16]) fill(context, style.insertion, tip + direction * distance - 1.5, Math.floor(y + height / 2 - 0.5), 3, Math.min(2, height));
}

function paintBlock(context, pane, panel, mark, y, height, color, style) {
  const left = pane.x(mark.start);
  context.globalAlpha = mark.kind === "clipped" ? 0.35 : 1;
  fill(context, color, left, y, mark.size * pane.scale, height);
  context.globalAlpha = 1;
  if (pane.scale < LETTER_SCALE) return;
  const end = Math.min(mark.start + mark.size, pane.end);
  for (let position = Math.max(mark.start, Math.floor(pane.start)); position < end; position++) {
    write(context, style.muted, letterAt(panel, position), pane.x(position + 0.5), y + height / 2 + 0.5);
  }
}

function paintMismatch(context, pane, mark, y, height, style) {
  if (mark.start + 1 < pane.start || mark.start > pane.end) return;
  const width = Math.max(pane.scale, 1.5);
  const centre = pane.x(mark.start + 0.5);
  const color = style.bases[BASES[mark.size]];
  const doubtful = mark.quality < 20;
  fill(context, doubtful ? tint(color, 0.35) : color, centre - width / 2, y, width, height);
  if (pane.scale >= LETTER_SCALE) write(context, doubtful ? style.ink : "white", BASES[mark.size], centre, y + height / 2 + 0.5);
}

function paintGap(context, pane, mark, y, height, style) {
  const [left, middle] = [pane.x(mark.start), y + height / 2];
  const label = `${mark.size}`;
  const labelled = height >= 9 && mark.size > 1;
  const room = label.length * 6 + 4;
  if (mark.kind === "inserted") {
    const width = labelled ? room : 3;
    fill(context, style.insertion, left - width / 2, y - 0.5, width, height + 1);
    if (labelled) write(context, "white", label, left, middle + 0.5);
    return;
  }
  const width = Math.max(mark.size * pane.scale, 2.5);
  const thickness = height >= 5 ? 2 : 1;
  fill(context, "white", left, y, width, height);
  fill(context, mark.kind === "deleted" ? style.ink : style.rule, left, Math.floor(middle - thickness / 2), width, thickness);
  if (labelled && width > room + 6) {
    fill(context, "white", left + (width - room) / 2, y, room, height);
    write(context, style.ink, label, left + width / 2, middle + 0.5);
  }
}

function paintTip(context, pane, read, y, height, color) {
  const x = pane.x(read.reverse ? read.start : read.end);
  context.fillStyle = color;
  context.beginPath();
  context.moveTo(x, y);
  context.lineTo(x + (read.reverse ? -1 : 1) * Math.min(4, height), y + height / 2);
  context.lineTo(x, y + height);
  context.fill();
}

function paintUnderline(context, pane, read, y, height, color) {
  const thickness = height >= 8 ? 2 : 1;
  fill(context, color, pane.x(read.start), Math.ceil(y + height - thickness), (read.end - read.start) * pane.scale, thickness);
}

function paintLine(context, pane, panel, line, reads, y, height, frame) {
  const { style } = frame;
  if (reads.length === 2) {
    const [left, right] = [Math.min(reads[0].end, reads[1].end), Math.max(reads[0].start, reads[1].start)].map(pane.x);
    const color = line.support === "alt" ? supportFill("alt", style) : style.rule;
    // In a thin row, a full line would look like a read.
    if (right > left) fill(context, color, left, Math.floor(y + height / 2), right - left, height > 2 || line.support !== "alt" ? 1 : 0.5);
  }
  const visible = reads.filter((read) => read.end >= pane.start && read.start <= pane.end);
  for (const read of visible) {
    const color = readColor(line, read, frame);
    paintTip(context, pane, read, y, height, color);
    if (line.farMate) paintFarMate(context, pane, read, y, height, style);
    for (const mark of read.marks) {
      if (mark.kind === "aligned" || mark.kind === "clipped") paintBlock(context, pane, panel, mark, y, height, color, style);
    }
  }
  // Differences go on top of both mates, so that an overlap hides none.
  const marks = visible.flatMap((read) => read.marks);
  for (const mark of marks) if (mark.kind === "mismatch") paintMismatch(context, pane, mark, y, height, style);
  for (const mark of marks) {
    if (["inserted", "deleted", "skipped"].includes(mark.kind)) paintGap(context, pane, mark, y, height, style);
  }
  if (line.suspicion) for (const read of visible) paintUnderline(context, pane, read, y, height, style.suspicion[line.suspicion]);
}

function paintGroupLabel(context, group, scroll, height, style) {
  const sampled = group.shown < group.total;
  const y = Math.min(Math.max(group.top, scroll + 2), group.bottom - (sampled ? 26 : 13)) - scroll + 7;
  const color = style.support[group.support] ?? style.rule;
  fill(context, color, GUTTER - 5, group.top - scroll, 3, group.bottom - group.top);
  if (y + 5 > height) return;
  context.font = `11px ${style.font}`;
  write(context, style.ink, group.label, 2, y, "left");
  const count = sampled ? `${group.shown} of ${withCommas(group.total)}` : `${group.shown}`;
  write(context, style.muted, count, GUTTER - 9, sampled ? y + 13 : y, "right");
}

/** Only the rows that the scroll position leaves in sight. */
function paintReads(context, frame, { groups, scroll, selected }, height) {
  const { style } = frame;
  context.font = MONOSPACE;
  inPanes(context, frame, height, (pane, panel, index) => {
    paintAllele(context, pane, panel, height, style);
    for (const { rows, top, rowHeight } of groups) {
      const barHeight = rowHeight > 2 ? rowHeight - 1 : rowHeight - 0.5;
      rows.forEach((row, number) => {
        const y = top + number * rowHeight - scroll;
        if (y < -rowHeight || y > height) return;
        if (row.includes(selected)) fill(context, style.selection, pane.left, y - 1, pane.width, rowHeight + 1);
        for (const line of row) paintLine(context, pane, panel, line, line.reads[index], y, barHeight, frame);
      });
    }
  });
  for (const group of groups) paintGroupLabel(context, group, scroll, height, style);
  if (!groups.length) {
    context.font = `12px ${style.font}`;
    write(context, style.muted, "No fragments here.", GUTTER + 8, 16, "left");
  }
}
