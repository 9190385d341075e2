// Run sheets as they will print, under the button that prints them and nothing else.

export default function ({ data, parentElement }) {
  if (!parentElement.querySelector("iframe")) {
    parentElement.insertAdjacentHTML(
      "beforeend",
      `<div class="hgap-sheet"><button type="button" disabled>Print</button>
       <iframe title="Run sheets" sandbox="allow-same-origin allow-modals"></iframe></div>`,
    );
  }
  const [button, frame] = parentElement.querySelector(".hgap-sheet").children;
  button.textContent = data.label;
  button.onclick = () => frame.contentWindow.print();
  if (frame.srcdoc === data.html) return;
  button.disabled = true;
  frame.onload = () => (button.disabled = false);
  frame.srcdoc = data.html;
}
