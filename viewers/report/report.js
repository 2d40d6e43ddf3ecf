// The report's own behaviour: reads are drawn when a call is opened, and the search box hides other calls.

const calls = [...document.querySelectorAll("details.call")];

for (const call of calls) {
  const data = call.querySelector(".picture script");
  const draw = () => new ReadView(data.parentNode, JSON.parse(document.body.dataset.look)).show(JSON.parse(data.textContent));
  if (data) call.addEventListener("toggle", draw, { once: true });
}

const plain = (text) => text.toLowerCase().replaceAll(",", "");

document.querySelector("input[type=search]").oninput = ({ target }) => {
  for (const call of calls) call.hidden = !plain(call.firstElementChild.textContent).includes(plain(target.value.trim()));
};
