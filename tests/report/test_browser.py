"""The report in a real browser. The command comes from $HYPERBALL or the PATH; .ci/packaging runs this."""

import os
import re
import subprocess

import pytest
from browser import Browser

NAMES = [
    "<script>document.title='run'</script>",
    "<img src=x.png>",
    "</td></table><h1>",
    "a &amp; b",
    "W" * 150,
    "שלום",
]

# Lettering that leaves its plot, covers other lettering of the axes, or is too small to read.
LETTERING_FAULTS = """[...document.querySelectorAll('svg')].flatMap(svg => {
  const frame = svg.getBoundingClientRect();
  const texts = [...svg.querySelectorAll('text')].map(text => [text, text.getBoundingClientRect()]);
  const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
  return texts.filter(([text, box]) =>
    box.left < frame.left - 8 || box.right > frame.right + 8 || box.top < frame.top - 4 || box.bottom > frame.bottom + 4
    || parseFloat(getComputedStyle(text).fontSize) * frame.width / svg.viewBox.baseVal.width < 9
    || texts.some(([other, its]) => other != text
      && !text.matches('.note') && !other.matches('.note') && meet(box, its))
  ).map(([text]) => svg.ariaLabel + ': ' + text.textContent);
})"""

# Numbers outside the plots that take more than one line.
BROKEN_NUMBERS = r"""[...document.querySelectorAll('td, td *, dd, dd *')].flatMap(cell => [...cell.childNodes])
  .filter(node => node.nodeType == Node.TEXT_NODE)
  .flatMap(node => [...node.data.matchAll(/\d[\d.,×⁻⁰¹²³⁴-⁹]*/g)].filter(found => {
    const range = new Range();
    range.setStart(node, found.index);
    range.setEnd(node, found.index + found[0].length);
    return new Set([...range.getClientRects()].map(box => Math.round(box.bottom / 8))).size > 1;
  }).map(found => found[0]))"""


@pytest.fixture(scope="module")
def browser():
    opened = Browser()
    yield opened
    opened.close()


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """A Kronecker graph in which the nodes with the most arcs have awkward names."""
    folder = tmp_path_factory.mktemp("report")

    def run(*words):
        command = [os.environ.get("HYPERBALL", "hyperball"), *words]
        return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout

    def lengthened(name):
        return name if name in NAMES else 10**14 + int(name)

    arcs = re.findall(r"^(\d+)\s(\d+)$", run("generate", "kronecker", "--scale", "12"), re.MULTILINE)
    arcs += [(source, name) for name in NAMES for source in range(4096)]
    (folder / "g.tsv").write_text("".join(f"{lengthened(a)}\t{lengthened(b)}\n" for a, b in arcs), encoding="utf-8")
    run("report", "g.tsv", "--counter", "hll", "--title", NAMES[0], "-o", "page.html")
    return folder / "page.html"


def test_the_page_is_offline_and_names_stay_text(browser, page):
    browser.open(page, 1280)
    assert [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")] == [page.as_uri()]
    assert browser.seen("Log.entryAdded") == []
    assert browser.evaluate("[...document.querySelectorAll('script, img, h1')].map(e => e.textContent)") == NAMES[:1]
    assert set(NAMES) <= set(browser.evaluate("[...document.querySelectorAll('#harmonic td')].map(e => e.innerText)"))


@pytest.mark.parametrize(("width", "columns"), [(340, 1), (390, 1), (800, 2), (1280, 3)])
def test_everything_fits_and_can_be_read(browser, page, width, columns):
    browser.open(page, width)
    assert browser.evaluate("document.documentElement.scrollWidth") == width
    assert browser.evaluate("new Set([...document.querySelectorAll('figure')].map(f => f.offsetLeft)).size") == columns
    assert (
        browser.evaluate("[...document.querySelectorAll('svg')].map(s => s.querySelectorAll('.label').length)")
        == [2] * 9
    )
    assert browser.evaluate(LETTERING_FAULTS) == []


@pytest.mark.parametrize("width", [320, 390])
def test_on_a_phone_no_number_breaks_and_links_are_easy_to_tap(browser, page, width):
    browser.open(page, width)
    assert browser.evaluate(BROKEN_NUMBERS) == []
    assert browser.evaluate("document.documentElement.scrollWidth") == width
    assert browser.evaluate("[...document.querySelectorAll('dd')].every(dd => dd.scrollWidth <= dd.clientWidth)")
    sizes = "[...document.querySelectorAll('a')].flatMap(link => [link.offsetWidth, link.offsetHeight])"
    assert min(browser.evaluate(sizes)) >= 44


def luminance(colour):
    channels = [int(part) / 255 for part in re.findall(r"\d+", colour)[:3]]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_contrast_meets_wcag_aa(browser, page, scheme):
    browser.open(page, 1280, scheme=scheme)

    def shade(selector, name):
        return luminance(browser.evaluate(f"getComputedStyle(document.querySelector('{selector}')).{name}"))

    ground = shade("section", "backgroundColor")
    assert (ground < 0.5) == (scheme == "dark")
    inks = [(selector, "color") for selector in ["td", "dt", "figcaption", "a"]]
    inks += [(selector, "fill") for selector in [".tick", ".label", ".note", ".dot", ".box"]] + [(".line", "stroke")]
    for selector, name in inks:
        low, high = sorted([ground, shade(selector, name)])
        assert (high + 0.05) / (low + 0.05) >= 4.5, selector
