"""Settings under dotted keys: read from TOML, `--set` or a mapping, and checked."""

import codecs
import math
import numbers
import tomllib
import zoneinfo
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from gpu_aco.model.errors import InputError, quoted, suggest
from gpu_aco.model.setting_keys import ALL_COLUMNS, DEFAULT_FLEET, KEYS, VEHICLE_KEYS, Key

COLUMNS = "input.columns."


def flatten(tree: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in tree.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def _key_for(name: str) -> Key | None:
    if name.startswith("vehicles.") and name.count(".") >= 2:
        return VEHICLE_KEYS.get(name.rpartition(".")[2])
    if name.startswith(COLUMNS) and name.removeprefix(COLUMNS) in ALL_COLUMNS:
        return Key(None, str, "")
    return KEYS.get(name)


def _known_keys(name: str) -> list[str]:
    vehicle = name.split(".")[1] if name.count(".") >= 2 else "standard"
    return [
        *KEYS,
        *(f"vehicles.{vehicle}.{field}" for field in VEHICLE_KEYS),
        *(COLUMNS + column for column in ALL_COLUMNS),
    ]


def _checked(key: Key, kind: Any, value: Any) -> Any:
    """The value in its plain Python type. A ValueError says what it should have been."""
    if isinstance(kind, list):
        values = value if isinstance(value, list | tuple) else [value]
        return [_checked(key, kind[0], each) for each in values]
    if isinstance(kind, tuple):
        if value not in kind:
            raise ValueError(" or ".join(map(repr, kind)))
    elif kind in (str, bool):
        if not isinstance(value, kind):
            raise ValueError("text in quotes" if kind is str else "true or false")
    else:
        wanted = f"a {'whole ' if kind is int else ''}number from {key.low:,g} to {key.high:,.0f}"
        if isinstance(value, bool) or not isinstance(value, numbers.Real):
            raise ValueError(wanted + ", without quotes" * isinstance(value, str))
        if value < key.low or not value <= key.high or (kind is int and value != math.floor(value)):
            raise ValueError(wanted)
        value = float(f"{float(value):.15g}")  # 0.1 + 0.2 in a caller's code is 0.3
        if key.places is not None and Decimal(repr(value)).scaleb(key.places) % 1:
            raise ValueError(f"a number with at most {key.places} decimals")
        return int(value) if value.is_integer() else value
    return value


def _check_name(name: str, value: Any) -> None:
    if name == "input.time_zone":
        try:
            zoneinfo.ZoneInfo(value)
        except (KeyError, ValueError, OSError):
            raise ValueError("a time zone such as 'Europe/Madrid'") from None
    elif name == "input.encoding":
        try:
            codecs.encode("a", value).decode(value)
        except (LookupError, TypeError, AttributeError, ValueError):
            raise ValueError("an encoding such as 'cp1252'") from None
    elif name == "input.delimiter" and value != "tab" and (len(value) != 1 or value in '"\r\n'):
        raise ValueError("one character, or 'tab'")


def validate(given: Mapping[str, Any], where: str) -> dict[str, Any]:
    """Flat, checked settings. None unsets a key."""
    values, faults = {}, []
    for name, value in flatten(given):
        key = _key_for(name)
        if key is None:
            hint = suggest(name, _known_keys(name)) or " docs/settings.md lists them."
            faults.append(f"{where}: there is no setting {quoted(name)}.{hint}")
            continue
        if name == "colony.roads" and value in (0, 1):  # the paper's codes
            value = ("after", "before")[int(value)]
        try:
            values[name] = None if value is None else _checked(key, key.kind, value)
            if value is not None:
                _check_name(name, value)
        except ValueError as wanted:
            faults.append(f"{where}: {name} is {quoted(value)}; make it {wanted}.")
    if faults:
        raise InputError(*faults)
    return values


def parse_assignments(assignments: list[str]) -> dict[str, Any]:
    """`--set KEY=VALUE`: the value is TOML, or else plain text."""
    given = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals:
            raise InputError(f"--set {quoted(assignment)}: write it as KEY=VALUE.")
        key = _key_for(name)
        try:
            value = tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            value = text
        if key and key.kind in (str, [str]) and not isinstance(value, str | list):
            value = text
        given[name] = value
    return validate(given, "--set")


class Settings(Mapping[str, Any]):
    """All settings, defaults included. Immutable."""

    def __init__(self, given: Mapping[str, Any] | None = None) -> None:
        self.given = {name: value for name, value in (given or {}).items() if value is not None}
        values = {name: key.default for name, key in KEYS.items()}
        self._types = list(DEFAULT_FLEET)
        for name in self.given:
            vehicle = name.removeprefix("vehicles.").rpartition(".")[0]
            if name.startswith("vehicles.") and vehicle not in self._types:
                self._types.append(vehicle)
        for vehicle in self._types:
            values |= {f"vehicles.{vehicle}.{field}": key.default for field, key in VEHICLE_KEYS.items()}
            values[f"vehicles.{vehicle}.goods"] = DEFAULT_FLEET.get(vehicle)
        self._values = values | self.given
        if faults := list(self._conflicts()):
            raise InputError(*faults)

    def _conflicts(self) -> Iterator[str]:
        for vehicle in self._types:
            if not self[f"vehicles.{vehicle}.goods"]:
                hint = suggest(vehicle, (other for other in self._types if other != vehicle))
                yield f"Vehicle type {quoted(vehicle)} takes no goods: set vehicles.{vehicle}.goods.{hint}"
        for vehicle in self.vehicles:
            if vehicle not in self._types:
                yield f"fleet.vehicles names {quoted(vehicle)}: describe it under [vehicles.{vehicle}]."
        tops = self["cost.underfill_up_to"]
        if len(tops) != len(self["cost.underfill"]) or tops != sorted(set(tops)):
            yield "cost.underfill_up_to must rise, with one value for each of cost.underfill."

    @property
    def vehicles(self) -> list[str]:
        return list(self["fleet.vehicles"] or self._types)

    def changed(self, given: Mapping[str, Any], where: str = "settings") -> "Settings":
        return Settings(self.given | validate(given, where))

    def telling(self) -> dict[str, Any]:
        """All but those that came after the first release and stand at their default."""
        keys = ((name, value, _key_for(name)) for name, value in self._values.items())
        return {name: value for name, value, key in keys if not (key and key.added and value == key.default)}

    def under(self, *prefixes: str) -> dict[str, Any]:
        return {name: value for name, value in self._values.items() if name.startswith(prefixes)}

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
