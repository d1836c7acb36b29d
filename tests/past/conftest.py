from tests.card.conftest import open_card  # noqa: F401
