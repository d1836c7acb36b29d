from tests.card.conftest import open_card

__all__ = ["open_card"]
