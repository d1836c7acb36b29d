"""Text that a meter sends for people to read."""

from .values import MAX_TEXT


def plain_text(data: bytes | None) -> str:
    """One line. What is not UTF-8 is marked, and control characters become spaces."""
    text = (data or b"").decode(errors="replace")
    printable = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(printable.split())[:MAX_TEXT]
