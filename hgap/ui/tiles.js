// The base map: map tiles behind a plot whose axes are longitude and latitude.
// The plot never waits for them, so it works just the same when none loads.

const tileUrl = (template, place) => template.replace(/\{([zxy])\}/g, (_, name) => place[name]);

function placeTiles(layer, template, xRange, yRange) {
  const [west, east] = xRange;
  const [south, north] = yRange.map((latitude) => Math.max(-85, Math.min(85, latitude)));
  const across = layer.clientWidth / (east - west);
  const down = layer.clientHeight / (yRange[1] - yRange[0]);
  const zoom = Math.max(0, Math.min(19, Math.round(Math.log2((360 * across) / 256))));
  const count = 2 ** zoom;
  const column = (longitude) => Math.floor(((longitude + 180) / 360) * count);
  const row = (latitude) =>
    Math.floor(((1 - Math.asinh(Math.tan((latitude * Math.PI) / 180)) / Math.PI) / 2) * count);
  const left = (x) => Math.round(((x / count) * 360 - 180 - west) * across);
  const top = (y) => {
    const latitude = (Math.atan(Math.sinh(Math.PI * (1 - (2 * y) / count))) * 180) / Math.PI;
    return Math.round((yRange[1] - latitude) * down);
  };

  const unused = new Map([...layer.children].map((image) => [image.dataset.url, image]));
  for (let x = Math.max(0, column(west)); x <= Math.min(count - 1, column(east)); x++) {
    for (let y = row(north); y <= row(south); y++) {
      const url = tileUrl(template, { z: zoom, x, y });
      const image = unused.get(url) ?? layer.appendChild(newTile(url));
      unused.delete(url);
      Object.assign(image.style, {
        left: `${left(x)}px`,
        top: `${top(y)}px`,
        width: `${left(x + 1) - left(x)}px`,
        height: `${top(y + 1) - top(y)}px`,
      });
    }
  }
  unused.forEach((image) => image.remove());
}

// Each credit is a text and perhaps an address. The text may come from a user's file.
function showCredits(element, credits) {
  const state = JSON.stringify(credits);
  // A link that is replaced between the press and the release would lose the click.
  if (element.dataset.credits === state) return;
  element.dataset.credits = state;
  const parts = credits.map(([text, href]) => {
    if (!href) return text;
    const link = document.createElement("a");
    Object.assign(link, { textContent: text, href, target: "_blank", rel: "noopener noreferrer" });
    Object.assign(link.style, { pointerEvents: "auto", color: "inherit" });
    return link;
  });
  element.replaceChildren(...parts.flatMap((part) => [" · ", part]).slice(1));
}

function newTile(url) {
  const image = new Image();
  image.alt = "";
  image.dataset.url = url;
  // The page's address holds the workspace id, so the tile server learns only its origin.
  image.referrerPolicy = "origin";
  image.onload = () => image.classList.add("loaded");
  image.src = url;
  return image;
}
