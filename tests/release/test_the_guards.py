"""The comparisons behind the other tests here allow additions, and notice every kind of break."""

import pytest

from tests.release.comparing import differences, lost_keys_and_lives
from tests.release.signatures import broken_calls, parameters_of


def released(case, step=8, *, out=None): ...


@pytest.mark.parametrize(
    "present",
    [
        lambda case, step=8, more=1, *, out=None, progress=None: None,
        lambda case=None, step=8.0, out=None: None,
    ],
)
def test_a_function_may_gain_optional_parameters(present):
    assert broken_calls(parameters_of(released), parameters_of(present)) == []


@pytest.mark.parametrize(
    ("present", "fault"),
    [
        (lambda case, step=8: None, "lost the parameter out"),
        (lambda source, step=8, *, out=None: None, "lost the parameter case"),
        (lambda case, step=9, *, out=None: None, "changed the default of step"),
        (lambda case, step, *, out=None: None, "changed the default of step"),
        (lambda case, more=1, step=8, *, out=None: None, "by position"),
        (lambda case, *, step=8, out=None: None, "by position"),
        (lambda case, /, step=8, *, out=None: None, "by name"),
        (lambda case, step=8, *, more, out=None: None, "not optional"),
    ],
)
def test_a_broken_call_is_noticed(present, fault):
    assert fault in " ".join(broken_calls(parameters_of(released), parameters_of(present)))


DOCUMENT = {"cycles": 1e5, "sxy_MPa": [1e-13, 40.0], "regime": "partial slip", "wear": None}


@pytest.mark.parametrize("change", [{"new": 1}, {"cycles": 100000.05}, {"sxy_MPa": [-3e-12, 40]}])
def test_a_document_may_gain_keys_and_differ_by_round_off(change):
    assert differences(DOCUMENT, DOCUMENT | change) == []


@pytest.mark.parametrize(
    "change",
    [
        {"cycles": 100000.2},
        {"cycles": None},
        {"cycles": float("nan")},
        {"sxy_MPa": [1e-5, 40.0]},
        {"sxy_MPa": [1e-13]},
        {"regime": "partial slip\n"},
        {"wear": {}},
    ],
)
def test_a_changed_value_is_noticed(change):
    assert len(differences(DOCUMENT, DOCUMENT | change)) == 1


def test_a_lost_key_is_noticed_even_if_it_was_null():
    present = {key: value for key, value in DOCUMENT.items() if key != "wear"}
    assert differences(DOCUMENT, present) == ["wear is missing."]


def searched(cycles=1e5, **site):
    life = {"criterion": "swt", "cycles": cycles} | site
    return {"worst_site": life, "lives": [life]}


@pytest.mark.parametrize(
    ("present", "count"),
    [(searched(1.02e5, x_mm=1.1), 0), (searched(1.04e5, x_mm=1), 2), (searched(), 2)],
)
def test_a_searched_site_may_move_but_keeps_its_keys_and_its_life(present, count):
    assert len(lost_keys_and_lives(searched(x_mm=1), present)) == count
