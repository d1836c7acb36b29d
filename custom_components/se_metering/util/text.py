"""Text from a meter or a user, made safe for Home Assistant's dialogs."""

import re

_MARKUP = re.compile(r"[\\`*_\[\]<>&~|!:@]")
MAX_LENGTH = 255


def as_markdown_text(text: str) -> str:
    """Descriptions are rendered as Markdown, where a name could become a link."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text[:MAX_LENGTH].split()))
