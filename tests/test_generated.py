"""The generated files are those that metadata/ and the table give today."""

from scripts.generate import generated_files


def test_generated_files_are_current():
    stale = [
        path.name
        for path, text in generated_files().items()
        if path.read_text(encoding="utf-8") != text
    ]
    assert stale == [], "run python -m scripts.generate"
