"""Words of other languages, in the one spelling by which they are looked up."""

import unicodedata

_STROKED = str.maketrans("øłıđæ", "olida")


def unaccented(text: str) -> str:
    """In lower case, and as it is typed on a keyboard with no accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold()).translate(_STROKED)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
