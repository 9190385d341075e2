// The browser's half of download.py. A file is sent until it is acknowledged, and saved only once.
const saved = new Set();

export default function ({ data: { files }, setTriggerValue }) {
  for (const { token, name, content } of files) {
    if (saved.has(token)) continue;
    saved.add(token);
    const characters = atob(content);
    const bytes = new Uint8Array(characters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  if (files.length) setTriggerValue("saved", files.map((file) => file.token));
}
