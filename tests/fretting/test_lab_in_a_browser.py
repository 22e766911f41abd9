"""Drives both forms of the lab in Chromium. Each expected life is the one that `run` prints."""

import json
import re
from contextlib import ExitStack, contextmanager
from urllib.parse import quote

import pytest
from click.testing import CliRunner

import fretting
from fretting.command_line import main
from tests.fretting.browsing import control, entered, served, settled
from tests.fretting.conftest import HOSTILE

OWN = {"title": HOSTILE, "mesh.elements_per_half_width": 6}
STATIC = pytest.param("static", marks=pytest.mark.site)


def life_with(changes):
    cycles = fretting.run(fretting.load_case("classroom", OWN | changes)).to_dict()["life"][
        "cycles"
    ]
    return pytest.approx(cycles, rel=1e-6)


@pytest.fixture(scope="module", params=["served", STATIC])
def address(request, tmp_path_factory):
    case = fretting.load_case("classroom", OWN)
    with ExitStack() as stack:
        if request.param == "served":
            yield stack.enter_context(fretting.lab(case, port=0)).url
            return
        folder = fretting.lab(case, out=tmp_path_factory.mktemp("site") / "a course").folder
        assert sum(file.stat().st_size for file in folder.rglob("*")) < 30e6
        yield quote(stack.enter_context(served(folder)), safe=":/")


@contextmanager
def opened(browser, address, fragment="", width=1280):
    """A page that must log nothing, ask no other host, and fit its window."""
    context = browser.new_context(viewport={"width": width, "height": 800})
    logged, asked = [], []
    context.on("console", lambda message: logged.append(message.text))
    context.on("weberror", lambda error: logged.append(str(error.error)))
    context.on("request", lambda request: asked.append(request.url))
    page = context.new_page()
    page.goto(address + fragment)
    settled(page)
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert "NaN" not in page.locator("main").inner_html()
    assert not logged
    assert len(asked) > 1 and all(url.removeprefix("blob:").startswith(address) for url in asked)
    context.close()


@pytest.mark.site
def test_each_kind_of_control_gives_the_life_of_a_run(browser, address, tmp_path):
    with opened(browser, address) as page:
        assert settled(page) == life_with({})
        assert "Hertz and Mindlin" in page.locator("#player").inner_text()
        changes = {}
        for key, value in {
            "contact.friction": 0.73,
            "loading.normal_force": 5200,
            "loading.tangential_force.phase": 90,
            "pad.radius": 250,
            "pad.material": "steel",
            "specimen.material": "CI40060",
            "mesh.elements_per_half_width": 4,
            "loading.pad_displacement.amplitude": 0.03,
        }.items():
            changes[key] = value
            if "pad_displacement" in key:  # it takes the place of the force
                del changes["loading.tangential_force.phase"]
            assert entered(page, key, value) == life_with(changes), key
        assert "gross slip" in page.locator("#site").inner_text()
        assert control(page, "loading.tangential_force.amplitude").input_value() == ""

        with page.expect_download() as download:
            page.get_by_role("button", name="Download the case").click()
        download.value.save_as(tmp_path / "lab.toml")
        done = CliRunner().invoke(main, ["run", str(tmp_path / "lab.toml"), "--json"])
        assert json.loads(done.stdout)["life"]["cycles"] == pytest.approx(settled(page), rel=1e-6)


@pytest.mark.site
def test_a_fine_mesh_does_not_overflow_the_32_bit_indices_of_a_browser(browser, tmp_path):
    fine = {"mesh.elements_per_half_width": 64}
    site = fretting.lab(fretting.load_case("classroom", OWN | fine), out=tmp_path / "site")
    with served(site.folder) as address, opened(browser, address) as page:
        assert settled(page) == life_with(fine)


def test_a_bad_setting_keeps_the_picture_and_stale_requests_are_dropped(browser, address):
    with opened(browser, address) as page:
        picture = page.locator("#tractions").inner_html()
        assert entered(page, "contact.friction", 0.2) == life_with({})
        assert "The pad would slide away" in page.get_by_role("alert").inner_text()
        assert page.locator("#tractions").inner_html() == picture
        assert (
            page.url.endswith("#contact.friction=0.2") and page.locator("#download").is_disabled()
        )

        # Thirty moves of the slider at once: only the first and the last are solved.
        page.evaluate("""() => {
          window.answers = 0;
          const count = (records) => (answers += records.length);
          const watched = { attributeFilter: ["data-life-cycles"] };
          new MutationObserver(count).observe(part("life"), watched);
          const slider = sliders.get("contact.friction");
          for (let move = 51; move <= 80; move++) {
            slider.value = move / 100;
            slider.dispatchEvent(new Event("input"));
          }
        }""")
        assert settled(page) == life_with({"contact.friction": 0.8})
        assert page.evaluate("answers") == 2 and page.locator("#problem").is_hidden()


@pytest.mark.site
def test_by_keyboard_on_a_phone_a_result_is_pinned_and_shared(browser, address):
    with opened(browser, address, width=360) as page:
        while page.evaluate("document.activeElement.id") != "pin":
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        for _ in range(3):
            page.keyboard.press("Tab")
        page.keyboard.press("ArrowUp")
        page.keyboard.press("PageUp")
        assert settled(page) == life_with({"contact.friction": 0.71})
        comparison = page.locator("#pinned").inner_text()
        assert re.search(r"cycles \(Friction = 0.6\). The life is now [\d.]+ times", comparison)
        shared = page.url.removeprefix(address)
    with opened(browser, address, shared) as page:
        assert settled(page) == life_with({"contact.friction": 0.71})
        assert page.locator("#pinned").inner_text() == comparison
        assert page.locator("#loop polyline").count() == 2


def test_a_hostile_title_or_address_stays_text(browser, address):
    tag = "<img src=x onerror=alert(1)><b>"
    fragment = f"#specimen.material={quote(tag)}&pinned={quote(tag)}&__proto__=1"
    with opened(browser, address, fragment) as page:
        assert page.title() == page.locator("h1").inner_text() == HOSTILE
        assert tag in page.get_by_role("alert").inner_text()
        assert page.locator("b, img").count() == 0
        assert settled(page) == life_with({})
