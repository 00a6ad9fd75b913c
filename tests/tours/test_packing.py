from types import SimpleNamespace

import pytest

from gpu_aco.model.rules import NO_LIMIT
from gpu_aco.tours.packing import Packing


@pytest.mark.parametrize(
    ("absent", "most_tours", "is_replan", "is_in_vain"),
    [
        (20, 5, False, True),
        (8, 5, False, False),
        (8, 5, True, True),
        (2, 5, True, False),
        (20, NO_LIMIT, False, False),  # it is not saving a truck, but finding room for unplanned orders
    ],
)
def test_an_attempt_that_still_gains_is_judged_by_its_pace(absent, most_tours, is_replan, is_in_vain):
    attempt = SimpleNamespace(
        _day=SimpleNamespace(begun=is_replan),
        most_tours=most_tours,
        fewest_absent=absent,
        began=0.05,
        last_gain=0.2,
        patience=0.15,
    )
    assert Packing._is_in_vain(attempt, gone=0.2) == is_in_vain
