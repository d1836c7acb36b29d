"""Text from a meter or a user, made safe for Home Assistant's dialogs."""

import re

_MARKUP = re.compile(
    r"(?P<harmless>"
    r"\[(?![x ]\])(?:[^\W_]| )+\](?![(\[:])"  # Words in brackets, but no box or link.
    r"|(?<=\w) [<>] (?=\w)"  # Between words it is no tag or quote.
    r")"
    r"|[\\`*\[\]<>~|]"
    r"|(?<![^\W_])_|_(?![^\W_])"  # Within a word it is no emphasis.
    r"|&(?=#?\w+;)"
    r"|:(?=/)|@(?=\S)|(?<=www)\.",  # These make a link without brackets.
    re.IGNORECASE,
)
MAX_LENGTH = 255


def as_markdown_text(text: str) -> str:
    """Descriptions are rendered as Markdown, where a name could become a link.

    Titles are not, and show each backslash, so only what could be markup gets one.
    """
    line = " ".join(text[:MAX_LENGTH].split())
    return _MARKUP.sub(lambda found: found["harmless"] or f"\\{found[0]}", line)
