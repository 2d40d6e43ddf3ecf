// The read view as a Panel component, with the picked fragment's bases laid over another sample.

export function render({ model, el }) {
  const pick = (sample, { fragment, row }) => model.send_msg({ call: view.scene.call, sample, fragment, row });
  const view = new ReadView(el, JSON.parse(model.look), pick);
  const sheet = element("div", "sheet", view.root);
  const close = element("button", "close", sheet, "Close");
  const content = element("div", "", sheet);
  close.onclick = () => model.send_msg({ call: view.scene.call });

  function showPicked() {
    const picked = JSON.parse(model.picked);
    sheet.hidden = !picked;
    sheet.classList.toggle("above", Boolean(picked?.above));
    content.innerHTML = picked?.html ?? "";
    centreBases(content);
    view.select(picked);
  }

  const showScene = () => view.show(JSON.parse(model.scene));
  model.on("scene", showScene);
  model.on("picked", showPicked);
  model.on("remove", () => view.observer.disconnect());
  showScene();
  showPicked();
}
