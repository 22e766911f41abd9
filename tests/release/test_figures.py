"""Every example, and a small case for each main path, gives the figures that a release gave."""

import pytest

from tests.release.comparing import differences, keys_of, lost_keys_and_lives
from tests.release.jobs import outcome_of, returned_by
from tests.release.releases import FIRST, pinned_releases, read_json

PINNED = [
    pytest.param(path, id=f"{release.name}-{path.parent.name}/{path.stem}")
    for release in pinned_releases()
    for path in sorted(release.glob("figures/*/*.json"))
]


def main_figures(document):
    """The lives with their bodies, and the single figures of the contacts and the wear."""
    wear = document["wear"] or {}
    kept = "criterion", "cycles", "region"
    return {
        "lives": [{key: life[key] for key in kept} for life in document["lives"]],
        "contacts": document["contacts"],
        "wear": {key: value for key, value in wear.items() if not isinstance(value, list)},
    }


@pytest.mark.parametrize("path", PINNED)
def test_the_document_is_that_of_the_release(path):
    name = f"{path.parent.name}/{path.stem}"
    released = read_json(path)["document"]
    present = outcome_of(returned_by(name))["document"]
    if path.parents[2].name != FIRST:
        assert lost_keys_and_lives(released, present) == []
        return
    if released.get("case", {}).get("fatigue", {}).get("site") == "hot-spot":
        # The search has changed since. It finds the same peak, but lands a little elsewhere on it,
        # and the load steps that are added round the peaks of stress there differ too.
        assert keys_of(released) <= keys_of(present)
        assert differences(main_figures(released), main_figures(present), tolerance=0.03) == []
        assert differences(released["case"], present["case"]) == []
        return
    if name == "examples/sheffield-va":
        # In a long block, version 0.1.0 takes the highest stress of Ruiz's F2 from the steps with
        # the extreme loads. Steps of equal load are ranked as the processor's sort leaves them, so
        # this one list differs between machines. The wide comparison, on one machine, includes it.
        unsteady = released["indicators"].pop("ruiz_2_MPa2_mm")
        assert len(present["indicators"]["ruiz_2_MPa2_mm"]) == len(unsteady)
    assert differences(released, present) == []
