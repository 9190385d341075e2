"""Code pages, by the names that files give them, or else by the words that streets have."""

import codecs
import re
from contextlib import suppress

WESTERN = "cp1252"
_ALIASES = {
    # Files that name a standard are written with Windows' larger set.
    "cp932": "31j cp31j sjis shiftjis mskanji cp943",
    "gb18030": "gb2312 gb231280 gbk euccn cp936 cp20936 cp54936",
    "cp950": "big5",
    "cp949": "euckr ksc5601 ksc56011987 uhc cp51949",
    "cp874": "tis620",
    "euc_jp": "euc ujis cp20932 cp51932",
    "koi8_r": "cp20866",
    "mac_roman": "cp10000",
}
_BY_ALIAS = {alias: codec for codec, aliases in _ALIASES.items() for alias in aliases.split()}
_CODE_PAGE = re.compile(r"utf-8|(cp|iso8859-|koi8-|mac-|euc_|gb|big5|shift_jis|iso2022_)[\w-]*")
_STREET_WORDS = {
    "cp932": "通り?(?![a-z])|丁目|[国県市町]道|[号本]線|[本新元]町|[ぁ-んァ-ヶー]{2,}",
    "gb18030": "[路街巷]|[大国省县]道|胡同",
    "cp950": "[路街巷]|[大國省縣]道",
    "cp949": r"[가-힣\d](?:번길|대로|[로길])\b",
    "euc_jp": "通り|丁目|[国県市町]道|[号本]線|[本新元]町",
    "cp874": "ถนน|ซอย|ทางหลวง|ตรอก",
    "cp1251": r"\b(?:в?ул|пер|пров|просп|пр-к?т|бул|шоссе|проезд|наб|площ)\w*",
    "cp1253": r"\b(?:οδ[οό]ς|λεωφ|πλατε[ιί]α|αγ[ιί]ου)\w*",
    "cp1255": "רחוב|שדרות|דרך|סמטת",
    "cp1256": "شارع|طريق|خيابان",
    "cp1250": r"(?-i:[a-z][łą][a-z]|\bŁ[a-zó]|ście|ńsk)|náměstí|tříd|nábřež|środa|čtvrtek",
    "cp1254": "sokağı|bulvarı|çıkmazı|meydanı",
}
_SAMPLE_BYTES = 100_000
_LEAST_SHARE = 0.05
"""Of the bytes beyond ASCII, so many must lie in such words."""


def codec_named(label: str) -> str | None:
    """Python's codec for "Windows-31J", "ANSI 1251", "88592" and the like, if it has one."""
    name = re.sub(r"[\W_]", "", label[:40].lower().removeprefix("x-"))
    name = re.sub(r"^(?:iso)?8859(?=\d)|^(?:cp|windows)?2859(?=\d$)", "iso8859-", name)
    name = re.sub(r"^(?:windows|win|ansi|oem|ms|ibm|dos|codepage)?(?=\d)", "cp", name)
    for spelling in (_BY_ALIAS.get(name, name), label[:40].strip()):
        with suppress(LookupError, ValueError):
            codec = codecs.lookup(spelling).name
            if _CODE_PAGE.fullmatch(codec) and b"<a,1>".decode(codec) == "<a,1>":
                return codec
    return None


def code_page_title(codec: str) -> str:
    """As a text editor lists it."""
    return re.sub(r"^CP", "Windows-", codec.upper().replace("_", "-"))


def likely_code_page(data: bytes) -> str:
    """For text that is not UTF-8: the code page in which it speaks of streets, or else ours."""
    lines = data[: 100 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())[:_SAMPLE_BYTES]
    beyond_ascii = sum(byte > 127 for byte in sample)

    def evidence(codec: str) -> int:
        text = sample.decode(codec, "replace")
        words = "".join(re.findall(_STREET_WORDS[codec], text, re.I)).encode(codec, "ignore")
        return sum(byte > 127 for byte in words) - 2 * text.count("\ufffd")

    best = max(_STREET_WORDS, key=evidence)
    return best if evidence(best) > _LEAST_SHARE * beyond_ascii else WESTERN
