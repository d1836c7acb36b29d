"""The 42 checks of Green Button's FB_04, each with a way to break a feed for it."""

from copy import deepcopy
from functools import partial
import re
from typing import NamedTuple
from uuid import UUID

from .feeds import entries, find, links, related

METER, BLOCK, TYPE = "MeterReading", "IntervalBlock", "ReadingType"
READING_START = ".//e:IntervalReading/e:timePeriod/e:start"


class Check(NamedTuple):
    name: str
    passes: object
    breaks: object


# What must hold


def exists(kind):
    return lambda feed: bool(entries(feed, kind))


def each(kind, holds):
    return lambda feed: all(holds(feed, entry) for entry in entries(feed, kind))


def has(path):
    return lambda _, entry: bool(find(entry, path))


def readings_have(path):
    return lambda _, block: not find(block, f".//e:IntervalReading[not({path}/text())]")


def name_based_id(_, entry):
    ids = find(entry, "a:id/text()")
    return (
        len(ids) == 1
        and ids[0].startswith("urn:uuid:")
        and UUID(ids[0]).version in (3, 5)
    )


def one_link(rel, pattern):
    def holds(_, entry):
        hrefs = links(entry, rel)
        return len(hrefs) == 1 and re.fullmatch(pattern, hrefs[0])

    return holds


def self_is_unique(feed, entry):
    everyone = find(feed, "a:entry/a:link[@rel='self']/@href")
    return all(everyone.count(href) == 1 for href in links(entry, "self"))


def one_parent(kind):
    def holds(feed, entry):
        ups = links(entry, "up")
        parents = [
            p for p in entries(feed, kind) if set(ups) & set(links(p, "related"))
        ]
        return len(ups) == len(parents) == 1

    return holds


def blocks_of(feed, entry):
    return related(feed, entry, BLOCK, "up")


def profile_has_blocks(feed, entry):
    kinds = related(feed, entry, TYPE)
    is_profile = any(find(kind, ".//e:accumulationBehaviour[.=4]") for kind in kinds)
    return not is_profile or blocks_of(feed, entry)


def unique_in_blocks(path):
    def holds(feed, entry):
        starts = [start.text for b in blocks_of(feed, entry) for start in find(b, path)]
        return len(starts) == len(set(starts))

    return holds


def one_meter_reading(feed, block):
    """The published check can be read as about either link, so both must hold."""
    return one_parent(METER)(feed, block) and len(related(feed, block, METER)) == 1


def starts_with_first_reading(_, block):
    first = find(block, f"{READING_START}/text()")[:1]
    return find(block, ".//e:interval/e:start/text()") == first


# How to break it. Each spoils the last entry of its kind, so that a check which
# looks only at the first would be found out.


def target(feed, kind, path):
    return find(entries(feed, kind)[-1], path)[-1]


def remove_all(kind, feed):
    for entry in entries(feed, kind):
        feed.remove(entry)


def remove(kind, path, feed):
    element = target(feed, kind, path)
    element.getparent().remove(element)


def set_text(kind, path, text, feed):
    target(feed, kind, path).text = text


def relink(kind, rel, change, feed):
    link = target(feed, kind, f"a:link[@rel='{rel}']")
    link.set("href", change(link.get("href")))


def repeat(kind, path, feed):
    element = target(feed, kind, path)
    element.addnext(deepcopy(element))


def second_reading_type(feed):
    repeat(TYPE, ".", feed)
    relink(TYPE, "self", lambda href: href + "2", feed)
    repeat(METER, "a:link[@rel='related']", feed)
    relink(METER, "related", lambda href: href + "2", feed)


def remove_own_blocks(feed):
    for block in blocks_of(feed, entries(feed, METER)[-1]):
        feed.remove(block)


def same_block_start(feed):
    earlier = find(entries(feed, BLOCK)[-2], ".//e:interval/e:start")[0].text
    set_text(BLOCK, ".//e:interval/e:start", earlier, feed)


def present(kind, name, path):
    return Check(
        f"{kind}_has_{name}", each(kind, has(path)), partial(remove, kind, path)
    )


def in_readings(name, path):
    return Check(
        f"readings_have_{name}",
        each(BLOCK, readings_have(path)),
        partial(remove, BLOCK, f".//e:IntervalReading/{path}"),
    )


def entry_checks(kind, first, published):
    random_id = "urn:uuid:6f1c2f0a-3a5e-4b7d-9c41-2d8e5a7b9f10"
    return {
        first: Check(f"{kind}_exists", exists(kind), partial(remove_all, kind)),
        first + 1: Check(
            f"{kind}_id_is_uuid_3_or_5",
            each(kind, name_based_id),
            partial(set_text, kind, "a:id", random_id),
        ),
        first + 2: present(kind, "title", "a:title"),
        first + 3: Check(
            f"{kind}_self_link_has_identifier",
            each(kind, one_link("self", rf".*/{kind}/[\w-]+")),
            partial(relink, kind, "self", lambda href: href.rpartition("/")[0]),
        ),
        first + 4: Check(
            f"{kind}_self_link_is_unique",
            each(kind, self_is_unique),
            partial(repeat, kind, "."),
        ),
        first + 5: Check(
            f"{kind}_up_link_has_no_identifier",
            each(kind, one_link("up", f".*/{kind}")),
            partial(relink, kind, "up", lambda href: href + "/1"),
        ),
        published: present(kind, "published", "a:published"),
        published + 1: present(kind, "updated", "a:updated"),
    }


CHECKS = {
    **entry_checks(METER, 1, 13),
    **entry_checks(BLOCK, 15, 28),
    **entry_checks(TYPE, 30, 41),
    7: Check(
        "MeterReading_has_one_UsagePoint",
        each(METER, one_parent("UsagePoint")),
        partial(repeat, METER, "a:link[@rel='up']"),
    ),
    8: Check(
        "MeterReading_has_only_one_ReadingType",
        each(METER, lambda feed, entry: len(related(feed, entry, TYPE)) == 1),
        second_reading_type,
    ),
    9: Check(
        "MeterReading_has_blocks",
        each(METER, blocks_of),
        partial(remove, METER, "a:link[contains(@href, '/IntervalBlock')]"),
    ),
    10: Check(
        "load_profile_has_blocks", each(METER, profile_has_blocks), remove_own_blocks
    ),
    11: Check(
        "reading_starts_are_unique",
        each(METER, unique_in_blocks(READING_START)),
        partial(repeat, BLOCK, ".//e:IntervalReading"),
    ),
    12: Check(
        "block_starts_are_unique",
        each(METER, unique_in_blocks(".//e:interval/e:start")),
        same_block_start,
    ),
    21: Check(
        "IntervalBlock_has_one_MeterReading",
        each(BLOCK, one_meter_reading),
        partial(relink, BLOCK, "related", lambda href: href + "0"),
    ),
    22: present(BLOCK, "duration", ".//e:interval/e:duration"),
    23: present(BLOCK, "start", ".//e:interval/e:start"),
    24: Check(
        "IntervalBlock_starts_with_its_first_reading",
        each(BLOCK, starts_with_first_reading),
        partial(set_text, BLOCK, ".//e:interval/e:start", "1"),
    ),
    25: in_readings("duration", "e:timePeriod/e:duration"),
    26: in_readings("start", "e:timePeriod/e:start"),
    27: in_readings("value", "e:value"),
    36: Check(
        "MeterReading_links_to_a_ReadingType",
        each(METER, lambda feed, entry: related(feed, entry, TYPE)),
        partial(remove, METER, "a:link[contains(@href, '/ReadingType/')]"),
    ),
    37: present(TYPE, "intervalLength", ".//e:intervalLength"),
    38: present(TYPE, "kind", ".//e:kind"),
    39: present(TYPE, "powerOfTenMultiplier", ".//e:powerOfTenMultiplier"),
    40: present(TYPE, "uom", ".//e:uom"),
}


def failed_checks(feed):
    return [number for number, check in CHECKS.items() if not check.passes(feed)]
