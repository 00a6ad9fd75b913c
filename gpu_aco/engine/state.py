"""How each part of a colony keeps its own share of a checkpoint."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gpu_aco.backends.base import Array, Backend


class Part:
    """`kept` names the attributes that are saved as JSON, and `arrays` gives those on the device."""

    kept: tuple[str, ...] = ()

    def arrays(self) -> dict[str, Array]:
        return {}

    def counters(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.kept}

    def restore(self, backend: Backend, counters: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
        """Arrays that are missing or of another size, as after a change of the graph's cap, start afresh."""
        for name in counters.keys() & set(self.kept):
            setattr(self, name, counters[name])
        own = self.arrays()
        if all(name in arrays and len(arrays[name]) == len(array) for name, array in own.items()):
            for name, array in own.items():
                backend.write(array, arrays[name])


def fields_of(prefix: str, bundle: Any) -> dict[str, Array]:
    return {f"{prefix}_{name}": array for name, array in zip(bundle._fields, bundle, strict=True)}
