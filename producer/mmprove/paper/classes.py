"""Sorts the profiles that a search found into orbits."""

from dataclasses import dataclass

import numpy as np

from mmprove.algebra.linear import Array
from mmprove.paper.instance import Instance


@dataclass
class ProfileOrbit:
    least: tuple[int, ...]  # as slots
    size: int
    found: int = 0  # how many of its members the search reported


def orbits_of(instance: Instance, profiles: list[Array]) -> list[ProfileOrbit]:
    """Under the symmetries that keep the fixed part and the candidates. All must be listed."""
    orbits: dict[tuple[int, ...], ProfileOrbit] = {}
    known: dict[bytes, ProfileOrbit] = {}
    for profile in profiles:
        profile = profile.astype(instance.slot_images.dtype)
        orbit = known.get(profile.tobytes())
        if orbit is None:
            images = np.sort(instance.slot_images[profile].T, axis=1)
            size = len(images) // np.count_nonzero((images == profile).all(axis=1))
            least = least_row(images)
            orbit = orbits.setdefault(least, ProfileOrbit(least, int(size)))
            if not instance.symmetric:  # the other members are still to come
                known.update(dict.fromkeys((image.tobytes() for image in images), orbit))
        orbit.found += 1
    return list(orbits.values())


def least_row(rows: np.ndarray) -> tuple[int, ...]:
    for column in range(rows.shape[1]):
        rows = rows[rows[:, column] == rows[:, column].min()]
    return tuple(rows[0].tolist())
