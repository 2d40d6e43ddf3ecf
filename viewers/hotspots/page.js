export function render({ model }) {
  const ask = connect(model)
  const lookFor = newestOnly((search) => ask("arrange", { search }))
  const search = make("input", {
    type: "search", placeholder: "Search locus, ID or gene", "aria-label": "Search the hotspots", spellcheck: "false",
    oninput: () => lookFor(search.value),
  })
  const sentence = make("h2")
  const choices = make("div.row.choices")
  const head = make("tr")
  const body = make("tbody")
  const range = make("span.muted.range")
  const previous = make("button", { onclick: () => ask("turn", { by: -1 }) }, "Previous")
  const next = make("button", { onclick: () => ask("turn", { by: 1 }) }, "Next")

  const opener = (index) => (event) => {
    event.stopPropagation()
    ask("open", { index })
  }

  function drawLine(line) {
    const larger = line.larger != null && make("button.link", { onclick: opener(line.larger) }, "Open that allele")
    return make("tr.hotspot", { "data-index": line.index, "data-outcome": line.outcome, onclick: opener(line.index) },
      make("td", {}, make("button.link", { onclick: opener(line.index) }, line.locus)),
      make("td", {}, line.change),
      make("td", {}, line.name),
      line.counts.map((counts) => make("td.number", {}, counts)),
      make(`td.outcome.${line.outcome}`, {}, line.label),
      make("td.statement", {}, line.statement, " ", larger))
  }

  function drawChoices(content) {
    const all = ["", "All", content.outcomes.reduce((sum, [, , size]) => sum + size, 0)]
    const offered = [all, ...content.outcomes].filter(([outcome, , size]) => size > 0 || outcome === content.outcome)
    fill(choices, offered.map(([outcome, label, size]) =>
      make("button", { "aria-pressed": String(outcome === content.outcome), onclick: () => ask("arrange", { outcome }) },
        label, " ", make("b", {}, count(size)))))
  }

  follow(model, (content) => {
    const end = content.offset + content.lines.length
    sentence.textContent = content.sentence
    drawChoices(content)
    fill(head,
      ["Locus", "Change", "Gene or ID"].map((title) => make("th", {}, title)),
      content.samples.map((sample) => make("th.number", { title: "Fragments with the allele, of all" }, sample)),
      make("th.outcome", {}, "Outcome"), make("th.statement"))
    fill(body, content.lines.map(drawLine))
    range.textContent = content.total ? `${count(content.offset + 1)}–${count(end)} of ${count(content.total)}` : "None matches"
    previous.disabled = content.offset === 0
    next.disabled = end >= content.total
    previous.hidden = next.hidden = previous.disabled && next.disabled
  })

  return make("section.stack.hotspots", { "aria-label": "Hotspots" },
    sentence,
    make("p.muted", {}, "Found means exported: it follows the slider and the verdicts. Only “excluded” is a negative. Click a line for its reads."),
    choices,
    make("div.row", {}, search, make("span.grow"), range, previous, next),
    make("table", {}, make("thead", {}, head), body))
}
