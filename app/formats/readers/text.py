"""Text that may be in a legacy code page. A guess is always reported, with a word to check it by."""

import codecs
import re

import charset_normalizer

from app.formats.decoding import decode, unicode_encoding
from app.formats.errors import FormatError, quoted
from app.formats.readers.draft import Draft
from app.formats.sources import Source

# A few stop names are too little for statistics, but their accents must come from one alphabet.
_ALPHABETS = {
    "cp1252": ("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìòù", "åäöé", "æøåé"),
    "cp1250": ("áčďéěíňóřšťúůýž", "ąćęłńóśźż", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"),
    "cp1254": ("çğıöşüâîi\u0307",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_PUNCTUATION = "\u00a0–—‘’‚“”„…°€£«»·´×§"
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "cp950", "cp874"]
_FOREIGN_WORD = re.compile(rb"(?<![^\s,;\"|])[^\s,;\"|\x80-\xff]*+[\x80-\xff][^\s,;\"|]*+")
_ADVICE = "Save it as UTF-8, or set the option encoding."


def read_text(source: Source, draft: Draft) -> str:
    raw = source.read()
    encoding = unicode_encoding(raw) or choose_encoding(raw, source.name, draft)
    try:
        text = decode(raw, encoding, _ADVICE)
    except FormatError as error:
        raise FormatError(f"{source.name}, {error}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise FormatError(f"{source.name}, line {line}: there is a NUL byte, so this is not a text file.")
    return text


def choose_encoding(raw: bytes, name: str, draft: Draft) -> str:
    """For bytes with no byte-order mark."""
    if _decoded(raw, "utf-8") is not None:
        return "utf-8"
    if draft.use("encoding"):
        return _known(draft.use("encoding"))
    words = list(dict.fromkeys(_FOREIGN_WORD.findall(raw[:20_000_000])))[:2000] or [raw[-2000:]]
    if 2 * sum(_decoded(word, "utf-8") is not None for word in words) >= len(words):
        return "utf-8"  # Damaged UTF-8: decoding it names the line.
    encoding = _guess(b" ".join(words))
    sample = quoted(max(words[:20], key=len).decode(encoding, errors="replace"))
    message = f"{name} is not UTF-8 and was read as {encoding}. If {sample} looks wrong, set encoding."
    draft.warn("encoding_guessed", message)
    return encoding


def _known(encoding: str) -> str:
    try:
        if b"a,1\n".decode(encoding) == "a,1\n" and "escape" not in codecs.lookup(encoding).name:
            return encoding
    except (LookupError, ValueError):
        pass
    raise FormatError(f"The option encoding: {quoted(encoding)} is not a code page, such as cp1250.")


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None


def _guess(words: bytes) -> str:
    strangers: dict[str, int] = {}
    for page, alphabets in _ALPHABETS.items():
        if text := _decoded(words, page):
            letters = [c for c in text.lower() if c > "\x7f" and c not in _PUNCTUATION]
            strangers[page] = min(sum(c not in alphabet for c in letters) for alphabet in alphabets)
    if all(strangers.values()) and 2 * sum(byte > 127 for byte in words) > len(words.replace(b" ", b"")):
        match = charset_normalizer.from_bytes(words, cp_isolation=_OTHER_PAGES).best()
        if match:
            return match.encoding
    return min(strangers, key=strangers.__getitem__, default="cp1252")
