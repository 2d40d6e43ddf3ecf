// Markup made by the templates. A click on an element with `data-action` is passed on to Python.

export function render({ model, el }) {
  const root = el.appendChild(document.createElement("div"));
  root.className = "markup";
  root.onclick = (event) => {
    const action = event.target.closest("[data-action]")?.dataset.action;
    if (action) model.send_msg(action);
  };

  function show() {
    const scrolled = root.querySelector(".scrolls")?.scrollTop;
    root.innerHTML = model.html;
    root.querySelector(".scrolls")?.scrollTo(0, scrolled);
    for (const strip of root.querySelectorAll(".bases")) {
      strip.scrollLeft = (strip.querySelector(".changed")?.offsetLeft ?? 0) - strip.clientWidth / 2;
    }
  }

  model.on("html", show);
  show();
}
