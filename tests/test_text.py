"""Names in dialogs: a title shows them as they are, a description as Markdown."""

import pytest

from custom_components.se_metering.util.text import as_markdown_text


@pytest.mark.parametrize(
    "name",
    [
        "02:5e:00:00:00:00:40:01",
        "TZ3000_okaz9tjs TS011F",
        "Wash & dry!",
        "Heat @ night",
        "[Küche] Plug [2]",
        "Cellar > freezer < 2 kW",
    ],
)
def test_an_ordinary_name_gets_no_backslash(name):
    assert as_markdown_text(name) == name


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("![a](b)", r"!\[a\](b)"),
        ("[x] [a]: b [a][b", r"\[x\] \[a\]: b \[a\]\[b"),
        ("> a", r"\> a"),
        ("<b>*a*</b>", r"\<b\>\*a\*\</b\>"),
        ("_a_ __b__", r"\_a\_ \_\_b\_\_"),
        ("`a` ~b~ | \\", r"\`a\` \~b\~ \| \\"),
        ("&lt; &#60;", r"\&lt; \&#60;"),
        ("https://a.test WWW.a.test", r"https\://a.test WWW\.a.test"),
        ("mailto:a@a.test", r"mailto:a\@a.test"),
        ("a\n\n# b", "a # b"),
    ],
)
def test_markup_stays_text(name, text):
    assert as_markdown_text(name) == text
