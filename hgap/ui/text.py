"""Users' text in the page."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit looks for links, emoji, icons and arrows after Markdown has undone the escapes.
_SHORTHAND = re.compile(
    r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?=@)|(?<=[<-])(?=[-=>])|(?<=[>~])(?==)", re.I
)
_FLAG_HINT = re.compile(r" \(--[a-z]{3}[^()]*\)| \([^()]* --[^()]* on the command line\)")
_WORD_JOINER = "\u2060"


def literal(text: str) -> str:
    """Give Markdown that shows the text as it is, on one line."""
    return _PUNCTUATION.sub(r"\\\g<0>", _SHORTHAND.sub(_WORD_JOINER, " ".join(text.split())))


def refusal(error: Exception | str) -> str:
    """Give an error's message as Markdown, without its hints for the command line."""
    return literal(_FLAG_HINT.sub("", str(error)))
