"""Split a module of PTX, as NVRTC writes it, into functions and statements."""

import re
from typing import NamedTuple

_FUNCTION = re.compile(
    r"\.(?:entry|func)\s*(?P<results>\([^)]*\))?\s*(?P<name>[\w$]+)\s*\((?P<parameters>[^)]*)\)[^{;]*\{(?P<body>.*?)\n\}\s*\n"
    r"(?=\s*(?:\.(?:visible|func|entry|weak|file|section|extern)|\Z))",
    re.DOTALL,
)
_VARIABLE = re.compile(
    r"\.(?:param|local)\s+(?:\.align (\d+)\s+)?\.[a-z](\d+)\s+(?:\.ptr.*?\d\s+)?([\w$]+)(?:\[(\d+)\])?"
)
_LOCATION = re.compile(r"\.loc\s+(\d+ \d+ \d+)(?:.*inlined_at (\d+ \d+ \d+))?")
_HELPERS = ("lanes.cuh", "fixed_point.cuh")  # their lines say little, so the caller's are reported


class Variable(NamedTuple):
    name: str
    size: int  # bytes
    alignment: int


class Statement(NamedTuple):
    text: str
    place: str  # the file and line of the CUDA source


class Function(NamedTuple):
    results: list[Variable]
    parameters: list[Variable]
    body: str


def variables_in(text):
    found = _VARIABLE.findall(text or "")
    return [
        Variable(name, int(bits) // 8 * int(count or 1), int(alignment or int(bits) // 8))
        for alignment, bits, name, count in found
    ]


class Module:
    def __init__(self, ptx):
        self._files = {number: path.split("/")[-1] for number, path in re.findall(r'\.file\s+(\d+) "([^"]*)"', ptx)}
        self.functions = {
            found["name"]: Function(variables_in(found["results"]), variables_in(found["parameters"]), found["body"])
            for found in _FUNCTION.finditer(re.sub(r"//.*", "", ptx))
        }

    def statements(self, name):
        """Instructions, labels and declarations of memory. Braces are dropped, since a later declaration holds."""
        body = re.sub(r"(\.loc\s[^\n]*|\$L__\w+:)", r"\1;", self.functions[name].body)
        place, places = "?", {}
        for part in body.split(";"):
            text = part.lstrip("{} \t\n").strip()
            if found := _LOCATION.match(text):
                file, line, _ = found[1].split()
                is_ours = self._files[file].endswith((".cu", ".cuh")) and self._files[file] not in _HELPERS
                place = places[found[1]] = f"{self._files[file]}:{line}" if is_ours else places.get(found[2], "?")
            elif text and not text.startswith((".reg", ".pragma")):
                yield Statement(text, place)
