"""Find where an address is: in the table of places, else by its postcode, else by its town. It never guesses."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gpu_aco.files.places.book import Address, Place, PlaceBook, has_position
from gpu_aco.files.places.postcodes import WHERE_TO_GET, Postcode, Postcodes
from gpu_aco.files.places.spelling import postcode_key, town_key
from gpu_aco.files.places.towns import country_code, km_between, postcode_digits, towns_named
from gpu_aco.model.errors import InputError, quoted, suggest

_SHOWN = 5  # candidates or doubts in one message
_HINTS = 25  # names for which a near spelling is looked for, since that is slow
_DISAGREEMENT_KM = 50  # between a postcode and its town. The largest cities reach about half as far.
_BY_HAND = "give its lat and lon in a table of places (--places)"


class NotLocated(Exception):
    def __init__(self, column: str, problem: str) -> None:
        self.column, self.problem = column, problem


def _some(things: Sequence[str]) -> str:
    return "; ".join(things[:_SHOWN]) + (f"; and {len(things) - _SHOWN:,} more" if len(things) > _SHOWN else "")


class Locator:
    def __init__(
        self, book: PlaceBook | None, remembered: PlaceBook | None, postcodes: Postcodes | None, country: str | None
    ) -> None:
        """`remembered` has the places of a file of `gpu-aco matrix`. `country` is that of addresses with none."""
        self.book, self._remembered, self._postcodes = book, remembered, postcodes
        self._country = country_code(country) or "" if country else ""
        if country and not self._country:
            raise InputError(f"input.country is {quoted(country)}; make it a country's code, such as 'ES'.")
        self.located: dict[Address, Place] = {}  # those that we have found by a postcode or a town
        self._ways, self._countries, self._hints = Counter[str](), Counter[str](), 0
        self._doubts: dict[str, list[str]] = {}
        self._keys: dict[tuple[str, str], str] = {}  # by postcode and country as they are written

    def row_of(self, address: Address) -> Place | None:
        """In the table of places."""
        found = self.book.find(address) if self.book else []
        if self.book and len(found) > 1:
            rows = _some([quoted(", ".join(filter(None, place.address))) for place in found])
            problem = f"could be several rows of {self.book.file}: {rows}. Give each a name of its own."
            raise NotLocated("place", f"{quoted(address.label)} {problem}")
        return found[0] if found else None

    def country_of(self, address: Address) -> str:
        if not address.country:
            return self._country
        if not (code := country_code(address.country)):
            raise NotLocated("country", f"{quoted(address.country)} is no country. Write its code, such as ES.")
        return code

    def postcode_of(self, address: Address) -> str:
        """The key of its postcode, or of its row's. Where the country is known, a lost leading zero is put back."""
        own = row.address if (row := self.row_of(address)) and not address.postcode else address
        if (written := (own.postcode, own.country)) not in self._keys:
            self._keys[written] = self._padded_key(*written)
        return self._keys[written]

    def _padded_key(self, code: str, written_country: str) -> str:
        countries = self._postcodes.countries if self._postcodes else set()
        country = country_code(written_country) if written_country else self._country
        country = country or (min(countries) if len(countries) == 1 else "")
        key = postcode_key(code)
        return key.zfill(postcode_digits(country)) if country and key.isdigit() else key

    def position(self, address: Address) -> tuple[float, float]:
        row = self.row_of(address)
        if row and has_position(row):
            return row.lat, row.lon
        if self._remembered and len(known := self._remembered.find(address)) == 1:
            if known[0].matched_to:
                self.located.setdefault(address, known[0])
            return known[0].lat, known[0].lon
        if not (place := self.located.get(address)):
            whole = (
                Address(*(own or other for own, other in zip(address, row.address, strict=True))) if row else address
            )
            country = self.country_of(whole)
            lat, lon, words = self._by_postcode(whole, country) or self._by_town(whole, country)
            place = self.located[address] = Place(address, lat, lon, *(row[3:5] if row else ("", "")), words)
        return place.lat, place.lon

    def _doubt(self, kind: str, example: str) -> None:
        self._doubts.setdefault(kind, []).append(example)

    def _by_postcode(self, address: Address, country: str) -> tuple[float, float, str] | None:
        """None where the town has to serve instead."""
        if not (code := address.postcode):
            return None
        found = self._postcodes.find(code, country, address.town) if self._postcodes else []
        if len(found) > 1:
            candidates = _some([each.position("")[2] for each in found])
            cure = "Set input.country, or add a column country."
            raise NotLocated("postcode", f"{quoted(code)} could be {candidates}. {cure}")
        if found:
            self._ways["postcode"] += 1
            self._countries[found[0].country] += 1
            self._compare(found[0], address)
            return found[0].position(address.town or address.place)
        if not address.town:
            cure = f"Correct it, or {_BY_HAND}." if self._has_file_of(country) else self._get_a_file(country)
            raise NotLocated("postcode", f"{quoted(code)} {self._why_unknown(country)}. {cure}")
        cure = "Check them." if self._has_file_of(country) else self._get_a_file(country)
        self._doubt(
            f"are at the middle of their town, since the postcode {self._why_unknown(country)}: {{}}. {cure}", code
        )
        return None

    def _has_file_of(self, country: str) -> bool:
        return self._postcodes is not None and (not country or country in self._postcodes.countries)

    def _why_unknown(self, country: str) -> str:
        if self._postcodes and self._has_file_of(country):
            return f"is not in {self._postcodes.files}"
        return "needs a file of postcodes" + (f" for {country}" if country else "")

    @staticmethod
    def _get_a_file(country: str) -> str:
        return f"Give one with --postcodes. {WHERE_TO_GET.format(country or 'ES')}"

    def _compare(self, postcode: Postcode, address: Address) -> None:
        if address.town and not postcode.rows_of(address.town):
            apart = [
                km_between(postcode.rows[0][1:], town[3:5]) for town in towns_named(address.town, postcode.country)
            ]
            if apart and min(apart) > _DISAGREEMENT_KM:
                example = f"{quoted(address.postcode)} is {min(apart):,.0f} km from {quoted(address.town)}"
                self._doubt("are at their postcode, which lies far from their town: {}. Check them.", example)

    def _by_town(self, address: Address, country: str) -> tuple[float, float, str]:
        column, name = ("town", address.town) if address.town else ("place", address.place)
        if not name:
            raise NotLocated("lat", "it is empty. Fill in the coordinates, or give a postcode or a town.")
        found = towns_named(name, country, address.state)
        if len(found) > 1:
            if len({town.country for town in found}) > 1:
                cure = "Set input.country, or add a column country."
            elif len({town.state for town in found}) > 1:
                cure = f"Add the state, as in {quoted(f'{found[0].name}, {found[0].state}')}."
            else:
                cure = f"Give its postcode, with --postcodes, or {_BY_HAND}."
            candidates = _some([f"{town} at {town.lat:.2f}, {town.lon:.2f}" for town in found])
            raise NotLocated(column, f"{quoted(name)} could be {candidates}. {cure}")
        if not found:
            raise NotLocated(column, self._unknown_town(address, name, country))
        self._ways["town"] += 1
        self._countries[(town := found[0]).country] += 1
        if town_key(town.name) not in town_key(name) and town_key(name) not in town_key(town.name):
            self._doubt("were found by another name of their town: {}. Check them.", f"{quoted(name)} is {town}")
        return town.lat, town.lon, f"the town {town}"

    def _unknown_town(self, address: Address, name: str, country: str) -> str:
        problem = f"is no town of 15,000 people or more{f' in {country}' if country else ''}."
        if self.book:
            self._hints += 1
            hint = suggest(address.label, self.book.names) if self._hints <= _HINTS else ""
            return f"{quoted(name)} has no position in {self.book.file}, and {problem}{hint} Add it there."
        if address.postcode and not self._has_file_of(country):
            return f"{quoted(name)} {problem} Its postcode {self._why_unknown(country)}. {self._get_a_file(country)}"
        return (
            f"{quoted(name)} {problem} Give coordinates, a postcode (--postcodes), a table of --places or a --matrix."
        )

    def notes(self, file: str) -> Iterator[str]:
        if self._ways:
            ways = " and ".join(f"{count:,} by {way}" for way, count in self._ways.items())
            countries = ", ".join(
                f"{country} ({count:,})" if len(self._countries) > 1 else country
                for country, count in self._countries.most_common()
            )
            yield (
                f"{file}: {self._ways.total():,} places have no coordinates, and were located in {countries}: {ways}. "
                "A plan's places.csv shows each match. Correct it there, and give it with --places."
            )
        for kind, examples in self._doubts.items():
            before, _, after = kind.rpartition("{}")
            yield f"{file}: {len(examples):,} place(s) {before}{_some(list(dict.fromkeys(examples)))}{after}"
