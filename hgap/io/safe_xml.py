"""XML read as plain data: no entities, and no deeper than the limit."""

import re
from collections.abc import Callable
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from hgap.io.text import declared_code_page, decode, markup
from hgap.model import InputError, limits

MOST_ELEMENTS = 10_000_000
_DECLARATION = re.compile(r"\A\s*(<\?xml[^>]*>)?")
_CODE_PAGE = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf)""", re.I)
_EDITABLE_BYTES = 50_000_000
_ROOT = re.compile(
    rb"(?:[\s\xef\xbb\xbf\xfe\xff]++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^>\[]++|\[.*?\])*+>)*+"
    rb"<(?:[\w.-]++:)?([\w.-]++)[\s/>]",
    re.S | re.I,
)


def root_name(data: bytes) -> str | None:
    """The name of the first element, without its prefix, if the file begins as XML does."""
    root = _ROOT.match(markup(data))
    return root[1].decode() if root else None


def repair_encoding(data: bytes, notes: list[str]) -> bytes:
    """A text editor saves a file in another encoding, and leaves its declaration saying UTF-8."""
    if codec := declared_code_page(data):
        # The parser knows few of the names, and no code page with two bytes to a letter.
        return _DECLARATION.sub("", data.decode(codec, "replace")).encode()
    if len(data) > _EDITABLE_BYTES or _CODE_PAGE.match(data):
        return data
    return _DECLARATION.sub("", decode(data, notes)).encode()


def count_ends(data: bytes, name: str) -> int:
    """How many elements of this name are closed, without parsing. Prefixes do not matter."""
    return data.count(f"</{name}>".encode()) or data.count(f":{name}>".encode()) // 2


def scan(data: bytes, on_element: Callable[[str, dict[str, str], int], None]) -> None:
    """Call back with each element's name, attributes and depth, the root's being 0."""
    _parse(data, on_element)


def walk(data: bytes, on_end: Callable[[Element, list[Element]], bool]) -> None:
    """Call back with each finished element and its parents, the root first. Names lose prefixes.

    The callback gives True if it is done with the element, which is then dropped from memory.
    """
    builder = TreeBuilder()
    parents: list[Element] = []

    def start(name: str, attributes: dict[str, str], _depth: int) -> None:
        plain = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        parents.append(builder.start(name.rpartition(":")[2], plain))

    def end() -> None:
        element = builder.end(parents.pop().tag)
        if on_end(element, parents) and parents:
            del parents[-1][-1]

    _parse(data, start, end, builder.data)


def _parse(
    data: bytes,
    on_element: Callable[[str, dict[str, str], int], None],
    on_end: Callable[[], None] | None = None,
    on_text: Callable[[str], None] | None = None,
) -> None:
    depth = count = 0

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        if (count := count + 1) > MOST_ELEMENTS:
            limits.require_within(count, MOST_ELEMENTS, "XML elements or more")
        if depth >= limits.NESTING:
            raise InputError(f"The XML is nested deeper than the limit of {limits.NESTING}.")
        on_element(name, attributes, depth)
        depth += 1

    def end(_name: str) -> None:
        nonlocal depth
        depth -= 1
        if on_end:
            on_end()

    def refuse(*_declaration: object) -> None:
        raise InputError(
            "The XML declares entities or attribute defaults, which a street file never needs. "
            "Remove its DOCTYPE."
        )

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = on_text, True
    parser.EntityDeclHandler = parser.AttlistDeclHandler = refuse
    try:
        parser.Parse(data, True)
    except InputError:
        raise
    except (expat.ExpatError, LookupError, ValueError) as error:
        raise InputError(f"The XML is damaged: {error}. Export the file again.") from None
