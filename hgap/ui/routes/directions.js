// The list of turn-by-turn lines. It follows the playback, and keeps its beat.

const BEAT_MILLISECONDS = 350;

export default function ({ data, parentElement, setTriggerValue }) {
  let list = parentElement.querySelector("ol");
  if (list?.dataset.route !== data.route) {
    list?.remove();
    list = element("ol", "hgap-directions");
    list.dataset.route = data.route;
    list.append(...data.rows.map(row));
    parentElement.append(list);
  }
  list.onclick = (event) => {
    const line = [...list.children].indexOf(event.target.closest("li")) + 1;
    if (line) setTriggerValue("picked", line);
  };

  const current = list.children[data.line - 1];
  if (list.querySelector("[aria-current]") !== current) {
    list.querySelector("[aria-current]")?.removeAttribute("aria-current");
    current?.setAttribute("aria-current", "step");
    const top = current?.offsetTop ?? 0;
    const hidden = top < list.scrollTop || top + (current?.offsetHeight ?? 0) > list.scrollTop + list.clientHeight;
    if (hidden) list.scrollTop = top - list.clientHeight / 4;
  }

  // The next beat is asked for only once this one is drawn, so a slow server is never flooded.
  clearTimeout(parentElement.beat);
  if (data.playing) parentElement.beat = setTimeout(() => setTriggerValue("tick", Date.now()), BEAT_MILLISECONDS);
  return () => clearTimeout(parentElement.beat);
}

// Directions that share a line of the run sheet show its number once.
function row({ number, text, points, action, work, distance, time }, index, rows) {
  if (number === rows[index - 1]?.number) number = "";
  const item = element("li", action);
  const amounts = element("span", "amounts");
  amounts.append(element("b", "", work), element("span", "", [distance, time].filter(Boolean).join(" · ")));
  const words = element("span", "text", text);
  words.append(...points.map((point) => element("span", "point", point)));
  item.append(element("span", "number", number), words, amounts);
  return item;
}

function element(tag, className, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}
