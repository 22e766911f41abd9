"""Crack growth through the whole pipeline."""

import math
import re

import pytest
from scipy.integrate import quad

import fretting
from tests.fatigue.test_cracks import tension_factor
from tests.fretting.cases import quick
from tests.fretting.models.blocks import block_on_base, run

PARIS = {"coefficient": 1e-11, "exponent": 3, "length_unit": "m"}
ONLY_PARIS = {"youngs_modulus": 74000, "poissons_ratio": 0.33, "paris": PARIS}


def cracked(changes=None):
    return fretting.run(quick({"solver.steps_per_cycle": 8} | (changes or {}), "crack"))


def test_under_a_light_pad_the_life_is_the_handbooks_for_a_strip():
    changes = {"specimen.material": ONLY_PARIS, "fatigue": {}, "contact.friction": 0}
    changes |= {"loading.normal_force": 1, "loading.tangential_force": None}
    result = cracked(changes | {"crack": {"initial_depth": 0.2, "final_depth": 4.8}})

    def slowness(metres):  # in the units of the constants
        return 1e11 / (80 * tension_factor(metres / 8e-3) * math.sqrt(math.pi * metres)) ** 3

    document = result.to_dict()["crack"]
    assert document["propagation_cycles"] == pytest.approx(
        quad(slowness, 2e-4, 4.8e-3)[0], rel=0.01
    )
    assert result.life is None and document["total_cycles"] is None


def test_the_constants_in_millimetres_give_the_same_life():
    paris = {"coefficient": 5e-8 / 1000**1.5, "exponent": 3, "length_unit": "mm"}
    paris |= {"threshold": 2.5 * 1000**0.5, "short_crack_length": 0.08}
    result, other = cracked(), cracked({"specimen.material.paris": paris}).crack
    assert other.propagation_cycles == pytest.approx(result.crack.propagation_cycles)
    assert other.total_cycles == pytest.approx(result.life.cycles + other.propagation_cycles)
    assert other.site_x == result.life.site_x


def test_a_crack_arrests_under_a_low_bulk_stress(tmp_path):
    result = cracked(
        {"loading.bulk_stress.amplitude": 30, "loading.tangential_force.amplitude": 600}
    )
    assert result.crack.propagation_cycles is None is result.crack.total_cycles
    assert 0.05 < result.crack.arrest_depth < 4 and "arrests at" in result.summary()
    result.save(tmp_path)
    assert 'id="kitagawa"' in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert fretting.load_result(tmp_path).to_dict() == result.to_dict()


@pytest.mark.parametrize("criterion", ["mwcm", "swt"])
def test_growth_is_not_added_to_a_life_from_broken_coupons(criterion):
    iron = fretting.load_material("CI40054").model_dump(exclude_none=True) | {"paris": PARIS}
    changes = {"specimen.material": iron, "crack.initial_depth": 0.1}
    result = fretting.run(quick(changes), criterion=criterion)
    assert result.crack.propagation_cycles and result.crack.total_cycles is None
    assert "includes growth" in result.summary()


def test_growth_that_the_initiation_life_already_holds_draws_a_warning():
    assert "counts twice" in cracked({"specimen.material.initiation_depth": 1}).warnings[-1]


def test_an_arrest_at_the_hot_spot_does_not_hide_a_crack_that_grows_from_the_edge():
    iron = fretting.load_material("CI40054").model_dump(exclude_none=True)
    iron["paris"] = PARIS | {"threshold": 2.5}
    changes = {"specimen.material": iron, "crack.initial_depth": 0.1}
    hot_spot, edge = (
        fretting.run(quick(changes | {"fatigue.site": site}, "bridge"))
        for site in ("hot-spot", "edges")
    )
    assert hot_spot.crack.arrest_depth == 0.1
    stated = re.search(r"final depth in (\S+) cycles", str(hot_spot.warnings))[1]
    assert float(stated) == pytest.approx(edge.crack.propagation_cycles, rel=0.02)


def test_a_short_crack_length_in_metres_draws_a_warning():
    assert "is in mm" in str(cracked({"specimen.material.paris.short_crack_length": 8e-5}).warnings)


def test_without_a_site_the_worse_edge_is_taken():
    for phase, side in ((0, 1), (180, -1)):
        changes = {"specimen.material": ONLY_PARIS, "fatigue": {}}
        assert side * cracked(changes | {"loading.tangential_force.phase": phase}).crack.site_x > 0


def test_a_model_cracks_alike_when_it_is_turned(tmp_path):
    changes = {"model.body[2].material": ONLY_PARIS, "crack.initial_depth": 0.3}
    level, turned = (
        run(block_on_base(tmp_path, angle=angle, cells=(19, 12)), changes).crack for angle in (0, 2)
    )
    assert level.region == "base" and level.thickness == pytest.approx(5, rel=0.01)
    assert turned.sliding_range == pytest.approx(level.sliding_range, rel=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"specimen.material.paris": None}, "needs a paris table in specimen.material"),
        ({"specimen.material.paris.length_unit": None}, "length_unit is missing"),
        ({"crack.final_depth": 7}, "Keep it within 6.4 mm"),
        ({"crack.final_depth": 0.01}, "more than the initial_depth"),
        ({"crack": {"initial_depth": 5}}, "under the final depth"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(fretting.InputError, match=message):
        cracked(changes)
