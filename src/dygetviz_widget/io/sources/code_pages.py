"""Which legacy code page a file is in, judged by a few names.

Detectors such as charset-normalizer need running text. Here each page is scored by how unlikely its
reading of the non-ASCII words is, in nats, and the page with the lowest score wins.
"""

import re
from collections.abc import Callable

_FOREIGN_WORD = re.compile(
    rb"[A-Za-z]{0,30}[\x80-\xff](?:[\x80-\xff]|(?<=[\x80-\xff])[@-~]|[A-Za-z])*"
)
_MOST_WORDS = 300
# Windows, Mac and DOS pages for Latin letters, the likeliest first.
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
# Letters from the commonest to the rarest in names.
_CYRILLIC = "аоиенрвлсктмдяйубгпчьшхзыжюцфіёєїщэъ"
_ALPHABETS = {
    "cp1251": _CYRILLIC,
    "koi8_r": _CYRILLIC,
    "cp866": _CYRILLIC,
    "cp1253": "αοιςνρτηλκμπεσάυίγδήόέωώύθχβφζξψϊ",
    "cp1255": "יולרהאמנבשדתןכעחקפסגםטזצףךץ",
    "cp1256": "المينردحوعبسهةفكتأقجزشصخطإىغضثئذءظآ",
    "cp874": "ารนัมิสวง์ชกยพทอเุลีดธปบตจณศ่ภแค้ะหญข็โูใไษฐำ",
}
_JAPANESE_NAMES = (
    "田中山川本藤佐木井村野子郎太一大小高橋鈴伊渡辺加吉松林美花石原島健清水森池上下和正明雄東京阪"
)
# For each page of ideographs: the two-byte codes in everyday use, and the commonest in names.
_IDEOGRAPHS = {
    "gb18030": (
        (0xB0A1, 0xD7FE),
        "王李张刘陈杨黄赵吴周徐孙马朱胡郭何高林罗郑梁谢宋唐许韩冯邓曹伟芳娜敏静丽强磊军洋勇艳杰"
        "娟涛明超秀霞平刚英华文玉建国小晓红志海三四北京上",
    ),
    "cp932": ((0x889F, 0x9872), _JAPANESE_NAMES),
    "euc_jp": ((0xB0A1, 0xCFD3), _JAPANESE_NAMES),
    "cp949": (
        (0xB0A1, 0xC8FE),
        "김이박최정강조윤장임한오서신권황안송민수지영현준우진희은성호철미연동재",
    ),
    "cp950": (
        (0xA440, 0xC67E),
        "陳林黃張李王吳劉蔡楊許鄭謝郭洪曾志明美雅文俊家淑怡婷小偉豪華玲惠建台北",
    ),
}
_IMPOSSIBLE, _OUT_OF_PLACE, _RARE = 20.0, 7.0, 13.0
_CLOSE = 5.0


def guess_page(data: bytes, name: str, tell: Callable[[str], None]) -> str:
    """The likeliest page. `tell` hears of it, and of the pages that are nearly as likely."""
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(data, start, start + 2**20)))[:2000]
    if sum(map(is_utf8, words)) > len(words) / 2:
        return "utf-8"  # with a damaged line, which decoding reports
    sample = b" ".join(words)
    latin = min(_LATIN_PAGES, key=lambda page: _oddness(sample.decode(page, "replace")))
    costs = {
        page: sum(_cost(word.decode(page, "replace"), page) for word in words[:_MOST_WORDS])
        for page in (latin, *_ALPHABETS, *_IDEOGRAPHS)
    }
    page, *others = sorted(costs, key=costs.__getitem__)
    example = words[0].decode(page, "replace")
    rivals = [
        f"encoding={other!r} reads it as {words[0].decode(other, 'replace')!r}"
        for other in others[:3]
        if costs[other] < costs[page] + _CLOSE
    ]
    advice = ", and ".join(rivals) or "give encoding="
    tell(f"{name} is not UTF-8 and was read as {page}; if {example!r} is wrong, {advice}")
    return page


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _cost(word: str, page: str) -> float:
    cost = 0.0
    for before, char, after in zip(" " + word, word, word[1:] + " ", strict=False):
        if char.isascii():
            # So that a page which takes this byte as half of a character is not charged alone.
            cost += 3.0
        elif char == "\ufffd":
            cost += _IMPOSSIBLE
        elif page in _LATIN_PAGES:
            # Accents come singly, among plain letters.
            cost += 3.5 + 3 * (not before.isascii()) + _OUT_OF_PLACE * _is_odd(before, char, after)
        else:
            cost += _letter_cost(char, page) if page in _ALPHABETS else _ideograph_cost(char, page)
            is_mixed = any(other.isascii() and other.isalpha() for other in (before, after))
            cost += _OUT_OF_PLACE * (is_mixed + (char.isupper() and before.islower()))
    letters = [char for char in word if not char.isascii()]
    # Read in another Cyrillic page, a name has its letter case the wrong way round.
    is_shouted = page in _ALPHABETS and len(letters) > 1 and letters[-1].isupper()
    return cost + 3 * is_shouted + 2 * (page in _ALPHABETS and not word[:1].isupper())


def _letter_cost(char: str, page: str) -> float:
    rank = _ALPHABETS[page].find(char.lower())
    return _RARE if rank < 0 else 2.2 + 0.11 * rank


def _ideograph_cost(char: str, page: str) -> float:
    (low, high), commonest = _IDEOGRAPHS[page]
    is_kana = "\u3041" <= char <= "\u30fc" and commonest is _JAPANESE_NAMES
    if is_kana or char in commonest:
        return 5.2
    return 8.5 if low <= int.from_bytes(char.encode(page, "replace")) <= high else _RARE


def _oddness(text: str) -> int:
    """Counts symbols inside words, capitals after small letters, and undefined bytes."""
    triples = zip(" " + text, text, text[1:] + " ", strict=False)
    return 5 * text.count("\ufffd") + sum(_is_odd(*triple) for triple in triples)


def _is_odd(before: str, char: str, after: str) -> bool:
    if char.isascii() or char in "\u2019\u2013\u2014\xa0":
        return False
    if char.isalpha():
        return char.isupper() and before.islower()
    if char in "\u201c\u201d\u2018\xab\xbb\xae\u2122\xb0":
        return before.isalpha() and after.isalpha()
    return before.isalpha() or after.isalpha()
