const NAME_KEY = "thetascope-reviewer"
const HISTORY_COLUMNS = ["When", "Who", "Call", "Verdict", "Tags", "Note"]

const moment = (time) => new Date(time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" })

function makeHistory(ask) {
  const everything = make("input", { type: "checkbox", onchange: () => load() })
  const body = make("tbody")
  const dialog = makeDialog("History of verdicts",
    make("label.row", {}, everything, "Of all calls, not only this one"),
    make("table", {},
      make("thead", {}, make("tr", {}, HISTORY_COLUMNS.map((name) => make("th", {}, name)))),
      body))
  async function load() {
    const { result = [], problem } = await ask("history", { everything: everything.checked })
    fill(body, result.map((entry) => {
      const go = () => (ask("select", { index: entry.call }), dialog.close())
      return make("tr", {}, [
        moment(entry.time), entry.reviewer,
        entry.call == null ? entry.locus : make("button.link", { onclick: go }, entry.locus),
        `${entry.verdict || "none"}${entry.undoes ? " (by undo)" : ""}`, entry.tags.join(", "), entry.note,
      ].map((cell) => make("td", {}, cell)))
    }), result.length === 0 && make("tr", {}, make("td.muted", { colspan: 6 }, problem ?? "No change yet.")))
  }
  dialog.reveal = () => (fill(body), dialog.showModal(), load())
  return dialog
}

export function render({ model }) {
  const ask = connect(model)
  let content = JSON.parse(model.content)
  // What the reviewer is editing. Its version is the one on show when the editing began.
  let shown = {}
  let saving = 0
  // A note that could not be saved is offered again when its call comes back.
  const unsaved = new Map()

  const status = make("span.clip.status", { role: "status" })
  const leave = (event) => ["Enter", "Escape"].includes(event.key) && root.focus({ preventScroll: true })
  const reviewer = make("input.reviewer", {
    "aria-label": "Reviewer", value: localStorage.getItem(NAME_KEY) ?? content.login, onkeydown: leave,
    onchange: () => localStorage.setItem(NAME_KEY, reviewer.value),
  })

  async function save(action, fields, verb) {
    saving++
    const { result, problem } = await ask(action, { ...fields, reviewer: reviewer.value })
    saving--
    const { call, note: typed } = fields.shown ?? fields
    if (problem && typed) unsaved.set(call, typed)
    else unsaved.delete(call)
    status.classList.toggle("problem", Boolean(problem))
    status.textContent = status.title = problem
      ? `${action === "undo" ? "Not undone" : "Not saved"}: ${problem}`
      : `${verb} ${result.locus}: ${result.verdict || "no verdict"}`
    draw(JSON.parse(model.content))
  }
  const judge = (verdict) => (event) => event.repeat || save("judge", { verdict, shown }, "Saved")
  const undo = (event) => event.repeat || save("undo", {}, "Undone,")
  const annotate = (change) => save("annotate", (shown = { ...shown, ...change }), "Saved")
  const toggle = (tag) =>
    annotate({ tags: Object.keys(content.tags).filter((code) => shown.tags.includes(code) !== (code === tag)) })

  const note = make("input.grow", {
    placeholder: "Note (N)", "aria-label": "Note", onkeydown: leave,
    onblur: () => note.value.trim() !== shown.note && annotate({ note: note.value.trim() }),
  })
  const buttons = content.verdicts.map((verdict) =>
    make(`button.verdict.${verdict}`, { onclick: judge(verdict), "aria-label": capital(verdict) },
      make("kbd", {}, verdict[0].toUpperCase()), " ", capital(verdict)))
  const boxes = Object.keys(content.tags).map((tag) =>
    make("input", { type: "checkbox", value: tag, autofocus: true, onchange: () => toggle(tag) }))
  const menu = make("div", {},
    make("h3", {}, "Tags of the review procedure of Barnell et al. 2019"),
    make("div.tags", {}, boxes.map((box) => make("label", {}, box, make("b", {}, box.value), content.tags[box.value]))))
  const tagsButton = make("button.opens", {}, "Tags")
  const undoButton = make("button", { onclick: undo }, "Undo")
  const history = makeHistory(ask)
  const [chips, standing] = [make("div.row.chips"), make("span.clip.muted.standing")]
  const root = make("section.verdicts", { "aria-label": "Verdict" },
    make("div.row", {}, buttons, attachMenu(tagsButton, menu), note, undoButton,
      make("button", { onclick: history.reveal }, "History")),
    make("div.row.second", {}, standing, chips, status, make("label.row.muted.name", {}, "Reviewer", reviewer)), history)

  function draw(fresh) {
    content = fresh
    const { call, review, suggested, locked } = content
    if (call !== shown.call || !(saving || isFocused(note))) {
      // Typing that began before the page caught up with a key is meant for the call that now arrives.
      const typedAhead = isFocused(note) ? note.value.replace(shown.note, "") : ""
      shown = { call, tags: review?.tags ?? [], note: review?.note ?? "", version: review?.version ?? 0 }
      note.value = unsaved.get(call) ?? shown.note
      note.classList.toggle("problem", note.value !== shown.note)
      note.value += typedAhead
    }
    for (const control of [...buttons, ...boxes, tagsButton, note, undoButton]) control.disabled = !review || Boolean(locked)
    buttons.forEach((button, at) => button.setAttribute("aria-pressed", content.verdicts[at] === review?.verdict))
    for (const box of boxes) box.checked = shown.tags.includes(box.value)
    const chip = (tag, chosen) => make("button.chip", {
      "aria-pressed": String(chosen), disabled: Boolean(locked), onclick: () => toggle(tag),
      title: [content.tags[tag], suggested[tag]].filter(Boolean).join(": "),
    }, chosen ? "" : "+ ", content.tags[tag] ?? tag)
    const offered = Object.keys(suggested).filter((tag) => !shown.tags.includes(tag))
    fill(chips, shown.tags.map((tag) => chip(tag, true)),
      offered.length > 0 && make("span.muted", {}, "Suggested"), offered.map((tag) => chip(tag, false)))
    const by = review?.version &&
      `${capital(review.verdict || "no verdict")}, by ${review.reviewer || "no name"}, ${moment(review.time)}`
    standing.textContent = standing.title = locked || by || (review ? "No verdict yet" : "")
  }

  follow(model, draw)
  onKeys(model, root, {
    ...Object.fromEntries(content.verdicts.map((verdict) => [verdict[0], judge(verdict)])),
    x: judge(""), u: undo, h: history.reveal, n: () => note.focus(), t: () => tagsButton.click(),
  })
  return root
}
