"""Checks that another package still has the names that it never promised."""

from collections.abc import Mapping


def missing_names(hooks: Mapping[type, str]) -> list[str]:
    """Each class is given with its names, which may be attributes of its instances."""
    return [
        f"{owner.__name__}.{name}"
        for owner, names in hooks.items()
        for name in names.split()
        if not hasattr(owner, name)
        and not any(
            name in vars(base).get("__static_attributes__", ())
            for base in owner.__mro__
        )
    ]
