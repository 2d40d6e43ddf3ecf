// Where things go: the panes across, and the rows down.

const LETTER_SCALE = 7; // pixels a base from which letters are written
const LETTER_ROW = 12;
const GROUP_GAP = 5;
const PANE_GAP = 8;
const KEPT_SHARE = 0.72;
const SUPPORT_LABELS = {
  alt: "Variant", rival: "Other allele", ref: "Reference", undecided: "Undecided",
  far_mate: "Far mate", nearby: "Nearby", excluded: "Left out",
};
const STRAND_LABELS = ["No strand", "Forward", "Reverse", "Both strands"];
const SUSPICION_LABELS = { folded: "Folded", divergent: "Divergent", "": "Not suspect" };

const withCommas = (number) => number.toLocaleString("en-US");

/** The greatest scale at which all breakpoints fit into one pane. */
function widestScale({ breakpoints }, width) {
  const span = breakpoints.at(-1) - breakpoints[0];
  return span ? (width * (1 - 1 / breakpoints.length)) / span : Infinity;
}

/** One pane while all breakpoints fit into it, and otherwise a pane around each. */
function panesOf(panel, left, width, view) {
  const points = panel.breakpoints;
  const centres = view.scale <= widestScale(panel, width) ? [(points[0] + points.at(-1)) / 2] : points;
  const share = (width + PANE_GAP) / centres.length;
  return centres.map((centre, index) => {
    const pane = { left: left + index * share, width: share - PANE_GAP, scale: view.scale };
    // A junction's fragments lie on the sides that it keeps, so those get most of the room.
    const before = panel.two_loci ? [KEPT_SHARE, 1 - KEPT_SHARE][index] : 0.5;
    pane.start = centre + view.shift - (before * pane.width) / view.scale;
    pane.end = pane.start + pane.width / view.scale;
    pane.x = (position) => pane.left + (position - pane.start) * view.scale;
    return pane;
  });
}

/** Turn a track's columns into one object a fragment, with `reads[panel]` as {start, end, reverse, turned, marks}. */
function linesOf(track, panels, markKinds) {
  const turnedSlots = new Set(track.turned);
  const lines = track.groups.map((support, index) => ({
    support, name: track.names[index], row: track.rows[index], fragment: track.fragments[index],
    mapq: track.mapq[index], strand: track.strands[index], suspicion: track.suspicions[index],
    copies: track.copies[index], places: track.places[index], farMate: track.far_mates?.[index],
    reads: track.marks.map(() => []),
  }));
  track.marks.forEach((marks, panel) => {
    let read = null;
    for (let at = 0; at < marks.length; at += 5) {
      const [slot, kind, start, size, quality] = marks.slice(at, at + 5);
      if (read?.slot !== slot) {
        const turned = turnedSlots.has(slot);
        const reverse = Boolean(track.reverse[slot]) !== (turned && !panels[panel].is_variant);
        read = { slot, start: Infinity, end: -Infinity, reverse, turned, marks: [] };
        lines[slot >> 1].reads[panel].push(read);
      }
      const mark = { kind: markKinds[kind], start, size, quality };
      read.marks.push(mark);
      if (mark.kind === "aligned" || mark.kind === "clipped") {
        read.start = Math.min(read.start, start);
        read.end = Math.max(read.end, start + size);
      }
    }
  });
  return lines;
}

const mapqBin = (mapq, style) => Object.keys(style.mapq_bins).findLast((label) => mapq >= style.mapq_bins[label]);

function groupLabel(line, grouping, style) {
  if (grouping === "Allele" || line.fragment < 0) return SUPPORT_LABELS[line.support];
  if (grouping === "Strand") return STRAND_LABELS[line.strand];
  if (grouping === "Suspect") return SUSPICION_LABELS[line.suspicion];
  return grouping === "MAPQ" ? `MAPQ ${mapqBin(line.mapq, style)}` : "Weighed";
}

/** Reads over a breakpoint come first, from left to right. */
function placeInOrder(line, panels) {
  const places = line.reads[0].flatMap((read) =>
    panels[0].breakpoints.map((point) => {
      const distance = Math.max(0, read.start - point, point - read.end);
      const aligned = read.marks.find((mark) => mark.kind === "aligned")?.start ?? read.start;
      return distance > 0 ? 1e10 + distance : aligned - panels[0].changed[0] + (read.start - aligned) / 1e3;
    }),
  );
  return Math.min(1e12, ...places);
}

function pack(lines) {
  const rows = [];
  for (const line of lines) {
    line.start = Math.min(...line.reads[0].map((read) => read.start)) - 4;
    line.end = Math.max(...line.reads[0].map((read) => read.end)) + 4;
    const row = rows.find((others) => others.every((other) => other.end <= line.start || other.start >= line.end));
    if (row) row.push(line);
    else rows.push([line]);
  }
  return rows;
}

/** Groups of rows of lines. Beside a second panel a row holds one fragment, so that the eye can follow it across. */
function groupsOf(track, lines, panels, grouping, style) {
  const supports = Object.keys(SUPPORT_LABELS);
  const mapqLabels = Object.keys(style.mapq_bins).map((bin) => `MAPQ ${bin}`);
  const labels = [...STRAND_LABELS, ...mapqLabels, ...Object.values(SUSPICION_LABELS), "Weighed"];
  const rank = (line) => (grouping === "None" ? 0 : supports.indexOf(line.support));
  for (const line of lines) line.place = placeInOrder(line, panels);
  const ordered = [...lines].sort((one, other) => rank(one) - rank(other) || one.place - other.place);
  return [...labels, ...Object.values(SUPPORT_LABELS)].flatMap((label) => {
    const members = ordered.filter((line) => groupLabel(line, grouping, style) === label);
    if (!members.length) return [];
    const support = supports.find((name) => SUPPORT_LABELS[name] === label);
    const rows = panels.length > 1 ? members.map((line) => [line]) : pack(members);
    const total = support ? track.totals[support] : members.length;
    return [{ label, support, rows, total, shown: members.length, weighed: members[0].fragment >= 0 }];
  });
}

/** Give each group its top, bottom and row height, and return the height of all.
 *  Unless letters are written, rows shrink until the weighed fragments fit; the variant's shrink last. */
function stack(groups, height, scale) {
  const layOut = (rowHeight) => {
    let top = 2;
    for (const group of groups) {
      const kept = group.support === "alt" ? Math.min(7, Math.floor((0.45 * height) / group.rows.length)) : 0;
      group.rowHeight = Math.max(rowHeight, kept);
      group.top = top;
      group.bottom = top + Math.max(group.shown < group.total ? 26 : 13, group.rows.length * group.rowHeight);
      top = group.bottom + GROUP_GAP;
    }
    return groups.findLast((group) => group.weighed)?.bottom ?? 0;
  };
  let rowHeight = LETTER_ROW;
  while (layOut(rowHeight) > height && scale < LETTER_SCALE && rowHeight > 2) rowHeight -= 1;
  return (groups.at(-1)?.bottom ?? 0) + 2;
}
