// The report's own behaviour: reads are drawn when a call is opened, and the search box hides other lines.

const calls = [...document.querySelectorAll("details.call")];

for (const call of calls) {
  const data = call.querySelector(".picture script");
  const draw = () => new ReadView(data.parentNode, JSON.parse(document.body.dataset.look)).show(JSON.parse(data.textContent));
  if (data) call.addEventListener("toggle", draw, { once: true });
}

const listed = [...document.querySelectorAll(".list tbody tr")];
const folded = document.querySelector(".folded");
const plain = (text) => text.toLowerCase().replaceAll(",", "");

document.querySelector("input[type=search]").oninput = ({ target }) => {
  const matches = (line) => plain(line.textContent).includes(plain(target.value.trim()));
  for (const call of calls) call.hidden = !matches(call.firstElementChild);
  for (const line of listed) line.hidden = !matches(line);
  if (folded) {
    const found = folded.querySelectorAll("tbody tr:not([hidden])").length;
    folded.open = found > 0 && found <= Number(folded.dataset.most);
  }
};
