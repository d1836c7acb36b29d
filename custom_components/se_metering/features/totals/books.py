"""Takes what is still needed from the store `books`, which the tallies replace."""

from contextlib import suppress
from typing import Any

from ...meter.link import MeterId
from ...runtime.hub import Hub
from ...storage.codec import DAMAGE, load
from ...storage.records import FileStore


class _BookStore(FileStore):
    NAME = "books"
    stored: Any = None

    def restore(self, stored: Any) -> None:
        self.stored = stored

    def content(self) -> Any:
        return self.stored


async def fold_in_books(hub: Hub) -> None:
    """Whose each entity id was. All else in it, the rows tell."""
    books = _BookStore(hub.hass, hub.scope)
    await books.async_load()
    if not isinstance(books.stored, dict):
        return
    for name, record in books.stored.items():
        with suppress(*DAMAGE):
            for key, tally in hub.store.get(MeterId.parse(name)).known.tallies.items():
                if owned := record["registers"].get(str(key), {}).get("entity_id"):
                    tally.entity_id = load(str, owned)
    await hub.store.async_save()
    await books.async_remove()
