// What the page asks of the phone: to remember, to speak and to stay awake. Any may be refused.

const memory = new Map(); // Private windows may refuse to store. The page then works until it is closed.

function recall(key) {
  try {
    return memory.get(key) ?? JSON.parse(localStorage.getItem(`hgap-${key}`));
  } catch {
    return null;
  }
}

function remember(key, value) {
  try {
    if (value === null) localStorage.removeItem(`hgap-${key}`);
    else localStorage.setItem(`hgap-${key}`, JSON.stringify(value));
    memory.delete(key);
  } catch {
    memory.set(key, value);
  }
}

/** What follows a prefix in each key that has it. */
function remembered(prefix) {
  let stored = [];
  try {
    stored = Object.keys(localStorage).map((key) => key.replace(/^hgap-/, ""));
  } catch {
    // What is in memory is all that there is.
  }
  return [...new Set([...stored, ...memory.keys()])].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
}

class Voice {
  constructor(isMuted) {
    Object.assign(this, { isMuted, isAble: "speechSynthesis" in window, isUnlocked: false, warning: null });
  }

  /** WebKit lets a page speak only once it has done so in a tap. */
  unlock() {
    if (!this.isAble || this.isUnlocked) return;
    this.isUnlocked = true;
    speechSynthesis.speak(new SpeechSynthesisUtterance(""));
  }

  /** A direction cuts short the one before it, which is past, but waits for a warning. */
  say(text, isWarning = false) {
    if (!this.isAble || this.isMuted) return;
    if (!this.warning || !speechSynthesis.speaking) speechSynthesis.cancel();
    const utterance = Object.assign(new SpeechSynthesisUtterance(text), { lang: "en" });
    // Other voices send their text to a server, and are silent with no signal.
    const own = speechSynthesis.getVoices().filter(({ lang, localService }) => localService && lang.startsWith("en"));
    const voice = own.find(({ lang }) => lang === navigator.language) ?? own[0];
    if (voice) Object.assign(utterance, { voice, lang: voice.lang });
    if (isWarning) this.warning = utterance;
    utterance.onend = utterance.onerror = () => this.warning === utterance && (this.warning = null);
    speechSynthesis.speak(utterance);
  }

  mute(isMuted) {
    this.isMuted = isMuted;
    if (isMuted) speechSynthesis.cancel();
  }
}

let wakeLock = null;

/** WebKit grants the first lock only in a tap, and every browser drops it when the page is hidden. */
async function stayAwake() {
  if (document.hidden || wakeLock?.released === false) return true;
  wakeLock = await navigator.wakeLock?.request("screen").catch(() => null);
  return wakeLock !== null;
}
