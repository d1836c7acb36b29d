"""Text from a meter or a user, made safe for Home Assistant's dialogs."""

import re

_MARKUP = re.compile(
    r"[\\`*\[\]<>~|]"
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
    return _MARKUP.sub(r"\\\g<0>", " ".join(text[:MAX_LENGTH].split()))
