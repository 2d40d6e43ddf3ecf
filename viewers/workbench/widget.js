// Shared by every widget's script; see widget.py.

const SVG_TAGS = new Set(["svg", "path", "line", "circle", "text"])

// make("button.primary", {onclick}, "Save"). Strings become text nodes.
function make(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".")
  const node = SVG_TAGS.has(tag)
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag)
  node.classList.add(...classes.filter(Boolean))
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value)
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value)
  }
  return fill(node, ...children)
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat(Infinity).filter((child) => child != null && child !== false && child !== ""))
  return node
}

const count = (number) => number.toLocaleString("en-US")
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`
const percent = (share) => `${Number((100 * share).toPrecision(share < 0.1 ? 2 : 3))}%`
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1)
const isFocused = (node) => node.getRootNode().activeElement === node

function follow(model, draw) {
  const redraw = () => draw(JSON.parse(model.content))
  model.on("content", redraw)
  redraw()
}

// Returns ask(action, fields), which resolves to {result} or {problem}.
function connect(model) {
  const waiting = new Map()
  model.on("msg:custom", (text) => {
    const reply = JSON.parse(text)
    waiting.get(reply.request)?.(reply)
    waiting.delete(reply.request)
  })
  return (action, fields = {}) =>
    new Promise((resolve) => {
      const request = Math.random().toString(36)
      waiting.set(request, resolve)
      model.send_msg({ action, fields, request })
    })
}

// Keeps one request under way and only the newest behind it, so that a drag or a held key never builds a queue.
// The promise that it returns settles once the newest has been answered.
function newestOnly(send) {
  let next = null
  const drain = async () => {
    while (next) {
      const current = next
      next = null
      await send(...current)
    }
    run.busy = null
  }
  const run = (...values) => {
    next = values
    return (run.busy ||= drain())
  }
  return run
}

function ancestors(node) {
  const chain = []
  for (; node; node = node.parentNode ?? node.host) chain.push(node)
  return chain
}

// A widget hears the keys pressed in its workbench, or in itself when shown alone. A whole page hears them all.
function onKeys(model, root, keys) {
  const listen = (event) => {
    const path = event.composedPath()
    const home = ancestors(root).find((node) => node.dataset?.keys) ?? root
    const typing = path[0].matches?.("textarea, select, input:not([type=range], [type=checkbox], [type=radio])")
    const sliding = path[0].matches?.("input[type=range]") && /^(Arrow(Left|Right)|Page|Home|End)/.test(event.key)
    const inDialog = path.some((node) => node.tagName === "DIALOG")
    const action = keys[event.key.length === 1 ? event.key.toLowerCase() : event.key]
    if (!action || typing || sliding || inDialog || event.defaultPrevented) return
    // AltGr, with which many keyboards type brackets, is reported as Control and Alt together.
    if (event.ctrlKey !== event.altKey || event.metaKey || !root.getClientRects().length) return
    if (home.dataset.keys !== "page" && !path.includes(home)) return
    event.preventDefault()
    action(event)
  }
  root.tabIndex = -1
  // JupyterLab looks for this mark from outside the shadow roots, and then leaves the keys alone.
  root.addEventListener("focusin", () => {
    const outermost = ancestors(root).findLast((node) => node.host)?.host
    outermost?.setAttribute("data-lm-suppress-shortcuts", "true")
  })
  document.addEventListener("keydown", listen)
  model.on("remove", () => document.removeEventListener("keydown", listen))
}

// Opens `menu` beside `button`, above all else and inside the window.
function attachMenu(button, menu) {
  menu.popover = "auto"
  button.popoverTargetElement = menu
  menu.addEventListener("beforetoggle", () => {
    const box = button.getBoundingClientRect()
    const below = box.top < innerHeight / 2
    const leftward = box.left > innerWidth / 2
    Object.assign(menu.style, {
      top: below ? `${box.bottom + 4}px` : "auto",
      bottom: below ? "auto" : `${innerHeight - box.top + 4}px`,
      left: leftward ? "auto" : `${box.left}px`,
      right: leftward ? `${innerWidth - box.right}px` : "auto",
      maxHeight: `${(below ? innerHeight - box.bottom : box.top) - 16}px`,
    })
  })
  return [button, menu]
}

function makeDialog(title, ...children) {
  const close = make("button.quiet", { onclick: () => dialog.close() }, "Close ", make("kbd", {}, "Esc"))
  const dialog = make("dialog", { "aria-label": title }, make("header", {}, make("h2", {}, title), close), children)
  return dialog
}
