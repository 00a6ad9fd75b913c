"""Opening hours, such as `Mo-Fr 08:00-18:00; Sa 09:00-13:00`."""

import re
from functools import lru_cache

Week = tuple[tuple[tuple[int, int], ...], ...]  # from Monday: each day's openings, in seconds from its midnight

_DAYS = {
    name[:length]: number
    for names in (
        "monday tuesday wednesday thursday friday saturday sunday",
        "lunes martes miercoles jueves viernes sabado domingo",
    )
    for number, name in enumerate(names.split())
    for length in (2, 3, None)
}  # fmt: skip
_RULE = re.compile(r"([a-z][a-z,\- ]*?)?[: ]*(\d.*|off|closed|cerrado)")
_OPENING = re.compile(r"(\d\d?)[:.]([0-5]\d)(?::([0-5]\d))?-(\d\d?)[:.]([0-5]\d)(?::([0-5]\d))?")
HOURS_CURE = "Write them like 09:00-13:00,15:00-18:00 or Mo-Fr 08:00-18:00; Sa 09:00-13:00."


def _days(text: str) -> list[int]:
    days = []
    for span in text.replace(" ", ",").split(",") if text else ["mo-su"]:
        ends = [_DAYS[name] for name in span.split("-", 1)]
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def _opening(text: str) -> tuple[int, int]:
    if not (found := _OPENING.fullmatch(text)):
        raise KeyError(text)
    opens, closes = (
        3600 * int(h) + 60 * int(m) + int(s or 0) for h, m, s in (found.group(1, 2, 3), found.group(4, 5, 6))
    )
    if opens >= 86_400 or closes > 86_400:
        raise KeyError(text)
    return opens, closes + 86_400 * (closes < opens)


@lru_cache(4096)
def week_of(text: str) -> Week | None:
    """None where the text is no opening hours. A later rule replaces an earlier one only to close a day."""
    text = re.sub(r"\s*([-,])\s*", r"\1", re.sub("[–—−]", "-", " ".join(text.casefold().split())))
    week: list[set[tuple[int, int]]] = [set() for _ in range(7)]
    for rule in filter(None, map(str.strip, re.split(r";|(?<=\d),(?=[a-z])", text.replace("24/7", "00:00-24:00")))):
        if not (found := _RULE.fullmatch(rule)):
            return None
        try:
            openings = {_opening(each) for each in found[2].split(",")} if found[2][0].isdigit() else set()
            for day in _days((found[1] or "").strip()):
                week[day] = week[day] | openings if openings else set()
        except KeyError:
            return None
    return tuple(tuple(sorted(day)) for day in week)
