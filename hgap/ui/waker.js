// Asks for a rerun of the whole page, as a click would, and asks again until it comes. It does so
// when the polled part says that a job has ended, or when that part falls silent.

const SILENCE = 3000;

export default function ({ data, parentElement, setTriggerValue }) {
  let lastBeat;
  let heardAt = Date.now();
  let askAgainAt = 0;
  let patience = 1500;

  function listen() {
    const now = Date.now();
    const pulse = document.getElementById(data.pulse)?.dataset ?? {};
    const running = document.querySelector(".stApp")?.dataset.testScriptState === "running";
    if (pulse.beat !== lastBeat || running || document.hidden) [lastBeat, heardAt] = [pulse.beat, now];
    const wanted = pulse.ended === "true" || now - heardAt > SILENCE;
    if (!wanted || now < askAgainAt || (running && askAgainAt)) return;
    askAgainAt = now + patience;
    patience *= 2;
    setTriggerValue("wake", now);
  }

  clearInterval(parentElement.timer);
  const timer = (parentElement.timer = setInterval(listen, 50));
  return () => clearInterval(timer);
}
