export function render({ model }) {
  const ask = connect(model)
  const [message, fields, problem] = [make("span.grow"), make("div.stack"), make("p.problem", { role: "alert" })]
  async function onsubmit(event) {
    event.preventDefault()
    const paths = Object.fromEntries(new FormData(event.target))
    problem.textContent = capital((await ask("relink", { paths })).problem ?? "")
    if (!problem.textContent) dialog.close()
  }
  const dialog = makeDialog("Where are the files now?",
    make("p.muted.lead", {}, "Give each file, or the folder that holds it."),
    make("form.stack", { onsubmit }, fields, problem, make("div", {}, make("button.primary", {}, "Use these files"))))
  const banner = make("div.row.banner", {}, message, make("button", { onclick: () => dialog.showModal() }, "Relink…"))

  follow(model, ({ missing }) => {
    const names = Object.keys(missing)
    banner.hidden = names.length === 0
    const files = `${new Intl.ListFormat("en").format(names)} ${names.length > 1 ? "files are" : "file is"}`
    message.textContent = `The ${files} gone. ` +
      "The table, curves, verdicts and export still work; the views of the reads do not."
    fill(fields, names.map((name) =>
      make("label.stack", {}, capital(name), make("input", { name, value: missing[name], spellcheck: "false" }))))
  })
  return make("div", {}, banner, dialog)
}
