from tests.card.conftest import open_card

from .books import books

__all__ = ["books", "open_card"]
