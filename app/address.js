// Keeps the FDR and the selected call in the address bar, without adding to the browser's history.

export function render({ model }) {
  let timer = null
  // Browsers refuse more than a few such changes a second.
  follow(model, (content) => {
    clearTimeout(timer)
    timer = setTimeout(() => {
      const query = new URLSearchParams(location.search)
      for (const [name, value] of Object.entries(content)) value ? query.set(name, value) : query.delete(name)
      history.replaceState(null, "", `?${query.toString().replaceAll("%3A", ":").replaceAll("%2C", ",")}`)
    }, 100)
  })
}
