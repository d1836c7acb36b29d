"""The manual's pages, and the fenced examples in them."""

import re
from textwrap import dedent

from scripts.generate import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^ *(```|~~~).*\n((?:.*\n)*?) *\1$", re.MULTILINE)


def examples(name):
    (page,) = (each for each in PAGES if each.name == name)
    text = page.read_text(encoding="utf-8")
    return [dedent(found[2]) for found in FENCED.finditer(text)]


def example(name, words):
    """The page's one example that has these words."""
    (found,) = (each for each in examples(name) if words in each)
    return found
