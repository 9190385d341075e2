"""Finding a street by its name, however that is written. Nothing here guesses at a typing slip."""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from hgap.io.attributes import words as vocabulary
from hgap.io.attributes.words import DIRECTIONS, KINDS
from hgap.model import Street

_LONGEST = 200
_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "&": " and "}
)
_UNSPOKEN = re.compile("[\u0300-\u036f'’‘`´\u00ad\u200b-\u200d\u2060\ufeff]")
_NUMBERED = re.compile(r"0*([0-9]+)(st|nd|rd|th|d|er|re|ere|eme)?")
_OTHER_NAMES = ("ref", "alt_name", "official_name")


class Name(NamedTuple):
    """A name in standard words: "North 1st Street" is n, 1 and st."""

    before: str
    core: tuple[str, ...]
    kind: str
    after: str

    @property
    def side(self) -> str:
        """Its compass point, whether that comes before or after."""
        return self.before + self.after

    @property
    def stem(self) -> str:
        return _squashed(self.core)

    @property
    def whole(self) -> str:
        return _squashed((*self.core, self.kind))


@lru_cache(1 << 15)
def _squashed(words: tuple[str, ...]) -> str:
    """Words without what writers disagree on: spaces, and ü against ue."""
    joined = re.sub(r"(?<![0-9]) | (?![0-9])", "", " ".join(words))
    return re.sub(r"(?<=[aou])e(?=.)", "", joined)


def words_of(text: str) -> list[str]:
    """A text's words, without case, accents and punctuation."""
    text = _UNSPOKEN.sub("", unicodedata.normalize("NFKD", _UNSPOKEN.sub("", text[:_LONGEST])))
    letters = text.casefold().translate(_LETTERS)
    return "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in letters).split()


@lru_cache(1 << 14)
def parse_name(text: str) -> Name:
    """Take a name apart. Its last word is always the core: E St and North Ave have no side."""
    words, before, kind, after = list(_standard(words_of(text))), "", "", ""
    for place in (len(words) - 2, 0):
        pair = "".join(DIRECTIONS.get(word, "-") for word in words[place : place + 2])
        if pair in DIRECTIONS and len(words) > 2 + (not place):
            words[place : place + 2] = [pair]
    if len(words) > 1 + (words[:1] == ["avenue"]) and words[-1] in DIRECTIONS:
        after = DIRECTIONS[words.pop()]
    if len(words) > 1 and words[-1] in KINDS:
        kind = words.pop()
    if len(words) > 1 and words[0] in DIRECTIONS:
        before = DIRECTIONS[words.pop(0)]
    if not kind and len(words) > 1 and words[0] in vocabulary.LEADING_KINDS:
        kind = words.pop(0)
    return Name(before, tuple(words), kind, after)


def _standard(words: list[str]) -> Iterator[str]:
    tens = 0
    for word, following in zip(words, [*words[1:], ""], strict=False):
        if word in vocabulary.TENS and vocabulary.ORDINALS.get(following, 10) < 10:
            tens = vocabulary.TENS[word]
        elif word in vocabulary.ORDINALS:
            yield str(tens + vocabulary.ORDINALS[word])
            tens = 0
        elif number := _NUMBERED.fullmatch(word):
            yield number[1]
        elif word not in KINDS and word.endswith(vocabulary.GLUED_KINDS):
            kind = next(filter(word.endswith, vocabulary.GLUED_KINDS))
            yield from (word.removesuffix(kind), KINDS[kind])
        else:
            yield KINDS.get(word) or vocabulary.TITLES.get(word, word)


class Names:
    """The names of a network's streets."""

    def __init__(self, streets: Sequence[Street]) -> None:
        self.streets: dict[Name, list[int]] = {}
        self.written: dict[Name, str] = {}
        self._by_stem: dict[str, list[Name]] = defaultdict(list)
        self._by_whole: dict[str, list[Name]] = defaultdict(list)
        for index, street in enumerate(streets):
            for text in _names_of(street):
                name = parse_name(text)
                if name.core and self.streets.setdefault(name, [])[-1:] != [index]:
                    self.streets[name].append(index)
                    self.written.setdefault(name, text)
        for name in self.streets:
            self._by_stem[name.stem].append(name)
            self._by_whole[name.whole].append(name)

    def readings(self, text: str) -> list[list[Name]]:
        """The names that a text may mean, in groups from the surest to the least sure.

        The same words come first, then the same but for spaces and order, then those that need a
        side added or dropped, and last a suffix.
        """
        asked = parse_name(text)
        alike = self._by_whole.get(asked.whole, [])
        # "Oak Hill" may be Oak Hill Rd.
        longer = [name for name in self._by_stem.get(asked.whole, ()) if name.kind]
        shorter = [name for name in self._by_stem.get(asked.stem, ()) if not name.kind]
        groups = [[asked] if asked in self.streets else []]
        for names in (alike, longer, shorter):
            groups.append([name for name in names if name.side == asked.side])
            groups.append([name for name in names if bool(name.side) != bool(asked.side)])
        if asked.stem in DIRECTIONS:
            # "S Park" may be S Park Ave.
            side = DIRECTIONS[asked.stem]
            groups.append([name for name in self._by_stem.get(asked.kind, ()) if name.side == side])
        seen: set[Name] = set()
        for group in groups:
            group[:] = [name for name in group if name not in seen]
            seen.update(group)
        return [group for group in groups if group]

    def has(self, text: str) -> bool:
        """Whether a text is a street's whole name, suffix and all."""
        return parse_name(text).whole in self._by_whole

    def nearest(self, text: str) -> str:
        """A name to suggest for one that is not there, or nothing."""
        asked = parse_name(text)
        shared = Counter(name for run in _runs(asked) for name in self._by_run.get(run, ()))
        alike = [name for name, _ in shared.most_common(30)]
        # "Mass Ave" is nearer to Massachusetts Ave than its letters say.
        longer = [n for n in alike if n.stem.startswith(asked.stem) and n.kind == asked.kind]
        if len(longer) == 1:
            return self.written[longer[0]]
        written = {_joined(name): self.written[name] for name in alike}
        best = difflib.get_close_matches(_joined(asked), written, 1)
        return written[best[0]] if best else ""

    @cached_property
    def _by_run(self) -> dict[str, list[Name]]:
        """Comparing each lost row with every name would take minutes in a large city."""
        by_run = defaultdict(list)
        for name in self.streets:
            for run in _runs(name):
                by_run[run].append(name)
        return by_run


def _names_of(street: Street) -> Iterator[str]:
    for text in filter(None, (street.name, *map(street.attributes.get, _OTHER_NAMES))):
        yield from dict.fromkeys([text, *re.split(r" / |;", text)])


def _runs(name: Name) -> list[str]:
    padded = f"  {name.stem} "
    return list(dict.fromkeys(padded[start : start + 3] for start in range(len(padded) - 2)))


def _joined(name: Name) -> str:
    return f"{name.side} {name.stem} {name.kind[:2]}".strip()
