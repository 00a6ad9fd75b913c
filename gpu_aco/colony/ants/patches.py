"""Cut plans into patches of neighbouring trucks, another way each time."""

from typing import NamedTuple

import numpy as np

from gpu_aco.engine.device_day import DeviceDay
from gpu_aco.engine.lookups import draws


class Patches(NamedTuple):
    heads: np.ndarray  # as in a `Rebuilding` bundle
    start: np.ndarray
    plan: np.ndarray
    orders: np.ndarray  # per patch, how many it has


def cut(day: DeviceDay, truck: np.ndarray, most: int, key: int) -> Patches:
    """`truck` has a row for each plan. A patch has one class of goods, and about `most` orders at most.

    Each group of trucks is split across the line between two of them, until all groups are small.
    """
    owner = (truck + day.count * np.arange(len(truck))[:, None]).ravel()
    members = np.argsort(owner, kind="stable")
    firsts = np.flatnonzero(np.diff(owner[members], prepend=-1))
    size = np.diff(firsts, append=len(owner))
    plan, heads = np.divmod(owner[members[firsts]], day.count)
    centre = np.add.reduceat(day.traits[members % day.count], firsts) // size[:, None]
    load = np.add.reduceat(day.rows.size[members % day.count], firsts)
    if day.is_bold:  # the carriers' orders are spread among the trucks that might take them
        load = np.where(size == 1, draws(key - 1, len(size)) % day.rows.room[heads], load)
    group = np.unique(plan << 32 | day.rows.goods[heads], return_inverse=True)[1]
    parts = -(-np.bincount(group, size).astype(np.int64) // most)
    order = np.lexsort((draws(key, len(group)), group))
    group = group[order]
    while parts.max() > 1:
        key += 1
        trucks = np.bincount(group, minlength=len(parts))
        low = np.cumsum(trucks) - trucks
        a, b = (
            order[np.minimum(low + pick % np.maximum(1, trucks), len(order) - 1)]
            for pick in draws(key, 2 * len(parts)).reshape(2, -1)
        )
        along = (centre[order] * (centre[a] - centre[b])[group]).sum(axis=1)
        order = order[np.lexsort((load[order], along, group))]  # among equals, trucks with room stay together
        ends = np.concatenate([[0], np.cumsum(size[order])])
        middle = 2 * (ends[:-1] - ends[low][group]) + size[order]
        total, first_half = ends[low + trucks] - ends[low], parts // 2
        group = 2 * group + (middle * parts[group] >= 2 * (total * first_half)[group])
        parts = np.column_stack([first_half, parts - first_half]).ravel()
    start = np.flatnonzero(np.diff(group, prepend=-1))
    orders = np.add.reduceat(size[order], start)
    return Patches(
        *(each.astype(np.int32) for each in (heads[order], np.append(start, len(order)), plan[order][start], orders))
    )


def share_trucks(day: DeviceDay, patches: Patches, following: np.ndarray, key: int) -> np.ndarray:
    """Deal each plan's unused trucks out among its patches. Returns a row per patch, with a column per type."""
    spare = np.zeros((len(patches.plan), len(day.spare)), np.int32)
    for plan, own in enumerate(following):
        left = day.spare - np.bincount(-2 - own[own < -1], minlength=len(day.spare))
        rows = np.flatnonzero(patches.plan == plan)
        turns = np.argsort(draws(key + plan, len(rows) * len(left)).reshape(len(rows), -1), axis=0)
        spare[rows] = (left + turns) // len(rows)
    return spare.ravel()
