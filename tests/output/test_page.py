import pytest

import hoot
from hoot.output.html import report_page
from tests import needs
from tests.output.browser import chromium
from tests.output.support import HOSTILE, MISTAKES, labelled, run
from tests.output.test_sort_tree import FOOD, OLD


@pytest.fixture(scope="module")
def browser():
    with chromium() as driver:
        yield driver


@pytest.fixture
def show(browser, tmp_path):
    def show(file, text=None, status=1):
        run("check", file, "-o", tmp_path / "report.html", text=text, status=status)
        browser.get((tmp_path / "report.html").as_uri())
        assert browser.get_log("browser") == []

    return show


def texts(browser, selector):
    script = "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())"
    return browser.execute_script(script + ".map(e => e.textContent)", selector)


def click(browser, selector):
    browser.find_element("css selector", selector).click()
    browser.execute_async_script("setTimeout(arguments[0], 20)")


def test_filters(browser, show):
    show(MISTAKES)
    messages = [finding.message for finding in hoot.load(MISTAKES).check().findings]
    assert texts(browser, "#verdict") == ["inconsistent: 11 errors, 5 warnings"]
    assert texts(browser, ".message") == messages
    browser.find_element("id", "text").send_keys("HORSE subsort")
    assert texts(browser, ".message") == [messages[2], messages[4]]
    assert texts(browser, "#shown") == ["2 of 16 findings"]
    click(browser, "#code [value=sort-clash]")
    assert texts(browser, "#findings ol code") == ["#ann : student.", "#ann : horse."]
    show(MISTAKES)
    click(browser, "#severity :last-child")
    assert texts(browser, ".message") == messages[11:]
    assert texts(browser, "#findings ol code") == []
    click(browser, "[data-code=is-a-cycle] summary")
    assert texts(browser, "#findings ol code") == ["tutor is-a mentor.", "mentor is-a tutor."]


def test_the_tree_works_by_keyboard(browser, show):
    show("-", "cat, dog is-a pet. pet is-a animal. rock.", 0)
    assert texts(browser, "#tree code") == ["animal", "rock"]
    browser.find_element("css selector", "#tree summary").send_keys("\n")
    browser.execute_async_script("setTimeout(arguments[0], 20)")
    click(browser, "#tree ul summary")
    assert texts(browser, "#tree code") == ["animal", "pet", "cat", "dog", "rock"]
    browser.find_element("id", "search").send_keys("DOG")
    assert texts(browser, "#tree code, #tree .path") == ["dog", "under @ \u203a animal \u203a pet"]
    show(MISTAKES)
    controls = browser.find_elements("css selector", "input, select")
    assert [c.accessible_name.strip() for c in controls] == [
        "Text",
        "Severity",
        "Code",
        "Name or label",
    ]


def test_a_large_taxonomy_is_shown_a_batch_at_a_time(browser, show):
    show("-", "".join(f"s{n} is-a root.\n" for n in range(20_000)), 0)
    click(browser, "#tree summary")
    assert len(texts(browser, "#tree code")) == 201
    click(browser, "#tree button")
    assert len(set(texts(browser, "#tree code"))) == 401
    browser.find_element("id", "search").send_keys("s19999")
    assert texts(browser, "#tree code") == ["s19999"]


def test_caps_are_stated(browser, show, monkeypatch):
    monkeypatch.setattr(report_page, "MOST_SORTS", 3)
    monkeypatch.setattr(report_page, "MOST_OF_A_CODE", 2)
    show("-", labelled("abcde"))
    (text,) = texts(browser, "main")
    assert "6 sorts, of which the page holds the 3 nearest" in text and "first 2 of 5" in text
    assert (len(texts(browser, "#tree code")), len(texts(browser, "[data-code=sort-clash]"))) == (
        3,
        2,
    )


def test_pizza(browser, show):
    show(needs.data("ontologies/pizza.owl"))
    assert not texts(browser, "#skipped code")
    browser.find_element("id", "search").send_keys("icecream")
    assert texts(browser, "#tree code, #tree b") == ["IceCream", "no instance"]


def test_hostile_text_stays_text(browser, show, tmp_path):
    file = tmp_path / "<img src=x>&lt;$style.ttl"
    file.write_text(labelled(HOSTILE))
    show(file)
    assert browser.title == f"HOOT check of {file}"
    assert sorted(texts(browser, "#tree .label")) == sorted(HOSTILE)
    assert all(any(label in text for text in texts(browser, ".message")) for label in HOSTILE)
    assert len(browser.find_elements("css selector", "script, img")) == 2
    needs.module("html5lib").HTMLParser(strict=True).parse((tmp_path / "report.html").read_text())


def test_the_policy_lets_no_other_script_run(browser, show):
    show(MISTAKES)
    browser.execute_script(
        "document.body.append(Object.assign(document.createElement('script'),"
        " {textContent: 'document.title = 1'}))"
    )
    assert browser.title != "1"
    assert "Content Security Policy" in browser.get_log("browser")[0]["message"]


def test_light_and_dark(browser, show):
    show(MISTAKES)
    for scheme, paper in (("dark", "rgb(20, 24, 29)"), ("light", "rgb(255, 255, 255)")):
        features = [{"name": "prefers-color-scheme", "value": scheme}]
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})
        script = "return getComputedStyle(document.body).backgroundColor"
        assert browser.execute_script(script) == paper


def test_obsolete_sorts_are_apart_and_inferred_links_marked(browser, show):
    show("-", OLD, status=0)
    click(browser, "#tree summary")
    assert texts(browser, "#tree code, #tree b") == ["A", "B", "obsolete"]
    click(browser, "#obsolete summary")
    assert texts(browser, "#obsolete summary, #obsolete code") == ["2 obsolete sorts", "D", "E"]
    show("-", FOOD)
    browser.find_element("id", "search").send_keys("fishy")
    click(browser, "#tree summary")
    assert texts(browser, "#tree code, #tree i") == ["fishy", "tonno", "inferred"]
