// Keeps the workspace's id in the address and in a cookie, and its tabs in step with each other.

const MOST_REMEMBERED = 40;
const YEAR = 365 * 24 * 3600;

// A change of page drops the id from the address. Putting it back with `st.query_params` would add
// a step to the browser's history each time, and the Back button could never get past it.
function showInAddress(name, id) {
  const url = new URL(location);
  if (url.searchParams.get(name) === id) return;
  url.searchParams.set(name, id);
  history.replaceState(history.state, "", url);
}

function remember(name, id) {
  const cookie = document.cookie.split("; ").find((pair) => pair.startsWith(`${name}=`));
  const earlier = cookie ? cookie.slice(name.length + 1).split(".") : [];
  const ids = [...new Set([id, ...earlier])].slice(0, MOST_REMEMBERED);
  const secure = location.protocol === "https:" ? "; Secure" : "";
  document.cookie = `${name}=${ids.join(".")}; Path=/; Max-Age=${2 * YEAR}; SameSite=Lax${secure}`;
}

export default function ({ data, setTriggerValue }) {
  showInAddress(data.parameter, data.id);
  if (data.isOwn) remember(data.cookie, data.id);

  const tab = (window.hgapTab ??= { channel: new BroadcastChannel("hgap") });
  const shown = `${data.id} ${data.edition}`;
  if (tab.shown && tab.shown !== shown) tab.channel.postMessage({ id: data.id, shown });
  tab.shown = shown;
  tab.channel.onmessage = ({ data: other }) => {
    if (other.id === data.id && other.shown !== tab.shown) setTriggerValue("behind", Date.now());
  };
}
