"""A user's text, made safe for a terminal and for a log."""

import unicodedata

# The soft hyphen, Mongolian's vowel separator, the word break of Thai and Khmer, and the joiners
# of Persian, Indic scripts and emoji.
_SPELLING = "\u00ad\u180e\u200b\u200c\u200d\u2060"
_FLAG_TAGS = range(0xE0061, 0xE0080)  # spell the flags of regions
_EMOJI = range(0x1F000, 0x1FB00)
_IDEOGRAPHS = range(0x2A700, 0x2FA20)


def printable(text: str) -> str:
    """The text as typed, but for what could move the cursor, reorder a line or hide in it."""
    if text.isprintable():
        return text
    return "".join(map(_shown, text))


def _shown(character: str) -> str:
    if character == "\t":
        return " "
    if character.isprintable() or _is_spelling(character):
        return character
    return character.encode("unicode_escape").decode()


def _is_spelling(character: str) -> bool:
    """Whether names are written with it, though Python does not call it printable."""
    category = unicodedata.category(character)
    if category == "Cn":  # newer than Python's tables, as recent emoji and ideographs are
        return ord(character) in _EMOJI or ord(character) in _IDEOGRAPHS
    return category == "Zs" or character in _SPELLING or ord(character) in _FLAG_TAGS


def log_note(note: str) -> None:
    """Say what no result holds: on standard error, unless the caller has set up logging."""
    import logging  # slow, and seldom needed

    logging.getLogger("certcheck").warning("%s", printable(note))
