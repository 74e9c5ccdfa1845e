"""Which encoding a text file is in."""

import codecs
import re

from pals_core._utils.errors import bad_file, bad_option
from pals_core._utils.notes import Note
from pals_core.tabular.source import Source

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp932", "gb18030", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 18


def known_encoding(encoding: str) -> str:
    try:
        "".encode(encoding)
    except LookupError:
        raise bad_option(f"'{encoding}' is not an encoding. Try 'utf-8', 'utf-16' or 'cp1252'.") from None
    return encoding


def marked_encoding(source: Source) -> str | None:
    """UTF-16 or UTF-32, from a byte-order mark or from where the zero bytes lie."""
    start = source.start(4096)
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 and min(even, odd) < len(start) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    if even or odd or start.startswith(b"%PDF"):
        raise bad_file(
            f"{source.name} is not a table that can be read. Export it as CSV, TSV, Excel or Parquet."
        )
    return None


def guess_encoding(source: Source, failed: bytes) -> tuple[str, str]:
    """The encoding of a file that failed as UTF-8 in these bytes, and a note that says so."""
    sample = source.start(_SAMPLE_BYTES) + b"\n" + failed
    words = [word for word in dict.fromkeys(re.findall(rb'[^\t\r\n,;"]+', sample)) if not word.isascii()]
    texts = [word.decode(errors="replace") for word in words]
    broken = [text for text in texts if "\ufffd" in text] or texts
    odd = re.findall(r"[^\0-\x7f]", "".join(texts))
    is_rare = len(broken) <= len(texts) / 2 or odd.count("\ufffd") <= len(odd) / 4
    if sample.startswith(codecs.BOM_UTF8) or is_rare:
        message = f"{source.name} is UTF-8 but for stray bytes, as in '{broken[0][:40]}'."
        return "utf-8", Note("encoding", message)
    encoding = _code_page(b" ".join(words))
    message = (
        f"{source.name} is not UTF-8 and was read as {encoding}, which gives "
        f"'{words[0].decode(encoding, 'replace')[:40]}'. If that is misspelt, set the encoding."
    )
    return encoding, (Note("encoding", message, option="encoding", encoding=encoding))


def _code_page(words: bytes) -> str:
    """Guess the code page. A detector is asked only for whole non-ASCII words: one accent tells little."""
    if re.search(rb"[\x80-\xff]{3}", words):
        from charset_normalizer import from_bytes

        if best := from_bytes(words, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "mac_roman" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", words) else "cp1252"
