"""The pages of `septrace html`, used as a reader would use them."""

import itertools
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

PHONE = {"width": 360, "height": 720}
PROJECTOR = {"width": 1920, "height": 1080}
SCREENS = pytest.mark.parametrize("screen", [PHONE, PROJECTOR], ids=["phone", "projector"])


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    sample = Path(__file__).with_name("sample.sl")
    subprocess.run([os.environ["SEPTRACE"], "html", sample, "paper/file", "--out", out], check=True)
    return out


@pytest.fixture(scope="session")
def browser():
    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def visit(browser, site):
    """Opens a page. The test fails if it fetches anything else or the browser complains."""
    pages, requests, complaints = [], [], []

    def open_page(name, screen=PROJECTOR, scheme="light"):
        page = browser.new_page(viewport=screen, color_scheme=scheme, offline=True)
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto((site / name).as_uri())
        pages.append(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert complaints == []
    assert all(url.startswith(site.as_uri()) and url.endswith(".html") for url in requests)


def marked(proof):
    """The labels of the code that is highlighted."""
    labels = proof.locator(".code label")
    colours = labels.evaluate_all("all => all.map(it => getComputedStyle(it).backgroundColor)")
    return [labels.nth(at) for at, colour in enumerate(colours) if colour != "rgba(0, 0, 0, 0)"]


def assert_step(proof, number, code):
    expect(proof.locator(".panel:visible")).to_contain_text(f"Step {number} of")
    assert [label.inner_text() for label in marked(proof)] == [code]


@SCREENS
def test_clicks_and_keys_step_through_a_proof(visit, screen):
    page = visit("sample.html", screen)
    proof = page.locator("#swapped")
    assert_step(proof, 1, "let x = !p in")
    proof.locator(".panel:visible").get_by_text("Next").click()
    assert_step(proof, 2, "p := !q")
    page.keyboard.press("ArrowRight")
    assert_step(proof, 3, "q := x")
    panel = proof.locator(".panel:visible")
    expect(panel.locator(".rules code")).to_contain_text(["Write"])
    expect(panel.locator("g.frame .address")).to_have_text(["p", "p"])
    expect(panel.locator("g:not(.frame) > .address")).to_have_text(["q", "q"])
    panel.get_by_text("Back").click()
    page.keyboard.press("ArrowLeft")
    assert_step(proof, 1, "let x = !p in")
    proof.locator(".code label", has_text="p := !q").click()
    assert_step(proof, 2, "p := !q")
    assert_step(page.locator("#shapes"), 1, "intro all")


def test_the_keyboard_alone_goes_from_the_index_to_a_step(visit):
    page = visit("index.html")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.wait_for_url("**/sample.html")
    for key in ["Tab", "Tab", "ArrowDown"]:
        page.keyboard.press(key)
    assert_step(page.locator("#swapped"), 2, "p := !q")


@SCREENS
def test_a_long_proof_keeps_its_step_and_its_panel_in_sight(visit, screen):
    page = visit("file.html", screen)
    proof = page.locator("#wrap_file_correct")
    proof.locator(".code label").first.click()
    for _ in range(proof.locator("input").count() - 1):
        page.keyboard.press("ArrowRight")
        is_uncovered = """label => {
            const box = label.getClientRects()[0];
            return label.contains(document.elementFromPoint(box.x + 2, box.y + box.height / 2));
        }"""
        line = proof.locator(".line:has(input:checked) label").first
        assert line.evaluate(is_uncovered), line.inner_text()
        expect(proof.locator(".panel:visible nav")).to_be_in_viewport()


@SCREENS
@pytest.mark.parametrize("name", ["index.html", "sample.html", "file.html"])
def test_a_page_is_no_wider_than_the_screen(visit, screen, name):
    assert visit(name, screen).evaluate("document.documentElement.scrollWidth") <= screen["width"]


def edges(shapes):
    return shapes.evaluate_all(
        """all => all.map(it => it.getBBox())
            .map(box => [box.x, box.y, box.x + box.width, box.y + box.height])"""
    )


def assert_tidy(drawing):
    """Boxes hold their text, and boxes and labels neither overlap nor are crossed by an arrow."""
    boxes = edges(drawing.locator("rect"))
    for box, text in zip(boxes, edges(drawing.locator("rect + text")), strict=True):
        assert box[0] <= text[0] and text[2] <= box[2]
    boxes += edges(drawing.locator(".label"))
    for a, b in itertools.combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    points = drawing.locator("path").evaluate_all(
        """all => all.flatMap(path => Array.from({length: path.getTotalLength()}, (_, at) => {
            const point = path.getPointAtLength(at);
            return [point.x, point.y];
        }))"""
    )
    for (x, y), box in itertools.product(points, boxes):
        assert not (box[0] + 3 < x < box[2] - 3 and box[1] + 1 < y < box[3] - 1)


def test_a_heap_is_drawn_tidily(visit):
    picture = visit("sample.html").locator("#shapes .panel:visible .picture")
    expect(picture.locator("path")).to_have_count(11)
    for drawing in picture.locator("svg").all():
        assert_tidy(drawing)


def test_an_automaton_is_drawn_tidily(visit):
    drawing = visit("sample.html").locator(".automaton svg")
    states = ["idle", "ringing", "engaged", "talking", "waiting"]
    expect(drawing.locator(".state text")).to_have_text(states)
    expect(drawing.locator(".label text")).to_have_count(13)
    assert_tidy(drawing)


def test_a_drawing_grows_with_the_text(visit):
    def height(screen):
        return visit("sample.html", screen).locator("#swapped rect").first.bounding_box()["height"]

    assert height(PROJECTOR) > 1.3 * height(PHONE)


def test_a_counterexample_is_drawn(visit):
    error = visit("sample.html").locator("#aliased + .diagnostic")
    expect(error.locator("rect").first).to_be_visible()
    expect(error.locator(".address").first).to_have_text("p = q = ℓ1")
    expect(error.locator(".event")).to_have_text(["#go"])


def test_a_files_text_stays_text(visit):
    page = visit("sample.html")
    assert page.title() == 'Sample </title><script>document.title = "run"</script>'
    expect(page.locator("script, img, .prose a, .code b")).to_have_count(0)
    expect(page.locator(".prose").first).to_contain_text("<img src=x onerror=")
    source = Path(__file__).with_name("sample.sl").read_text(encoding="utf-8")
    assert page.locator("#swapped .code").text_content() in source


def luminance(colour):
    channels = [int(colour[at : at + 2], 16) / 255 for at in (1, 3, 5)]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_ink_has_the_contrast_that_wcag_asks_for(visit, scheme):
    page = visit("sample.html", scheme=scheme)

    def light(name):
        read = "name => getComputedStyle(document.body).getPropertyValue('--' + name)"
        return luminance(page.evaluate(read, name)) + 0.05

    assert (light("page") > light("text")) == (scheme == "light")
    inks = ["text", "quiet", "accent", "keyword", "assertion", "good", "unsure", "bad"]
    pairs = [*itertools.product(inks, ["page", "card"]), ("text", "cell"), ("text", "mark")]
    for pair in pairs:
        low, high = sorted(map(light, pair))
        assert high / low >= 4.5, pair
