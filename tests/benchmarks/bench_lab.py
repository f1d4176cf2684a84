"""Slider to picture in real JupyterLab (lesson 4), against interact and a text-only widget"""

import statistics
import tempfile
from pathlib import Path

import browser
import lessons
import nbformat

CELLS = [
    'pw.explore(tank, diameter=("4 in", "24 in"))',
    """
%matplotlib inline
import ipywidgets, matplotlib.pyplot as plt

def slider():
    return ipywidgets.FloatSlider(12, min=4, max=24, step=0.2)

@ipywidgets.interact(diameter=slider())
def rebuild(diameter):
    solution, (figure, axes) = pw.solve(tank(f"{diameter} in")), plt.subplots(1, 2, figsize=(12.2, 4.2))
    pw.plot_moody(solution, ax=axes[0])
    pw.plot_grade_lines(solution, ax=axes[1])
    plt.show()
""",
    """
control, text = slider(), ipywidgets.HTML("<b>12</b>")
control.observe(lambda change: setattr(text, "value", f"<b>{change.new}</b>"), "value")
ipywidgets.VBox([control, text])
""",
]
# From a key press on the slider until the frame that holds the new content has been painted.
MOVE = """async (cell, selector) => {
    const state = () => { const e = cell.querySelector(selector); return e && (e.src || e.innerHTML); };
    const before = state(), start = performance.now();
    const changed = new Promise(done => {
        const watcher = new MutationObserver(() => {
            if (state() && state() !== before) { watcher.disconnect(); done(); }
        });
        watcher.observe(cell, {subtree: true, childList: true, attributes: true});
    });
    cell.querySelector(".noUi-handle").dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight", bubbles: true}));
    await changed;
    await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
# From the end of a drag until the last change of the picture.
WATCH = """cell => {
    document.addEventListener("mouseup", () => window.released = performance.now(), true);
    const view = cell.querySelector(".pw-answer").parentNode;
    new MutationObserver(() => window.drawn = performance.now()).observe(view, {childList: true});
}"""


def main():
    with tempfile.TemporaryDirectory() as scratch, browser.chromium() as chromium:
        sources = [lessons.cells(lessons.NOTEBOOKS[4], "code")[0].source.replace("pw.sketch(tank())", ""), *CELLS]
        notebook = nbformat.read(lessons.NOTEBOOKS[4], 4)
        notebook.cells = [nbformat.v4.new_code_cell(source.strip()) for source in sources]
        nbformat.write(notebook, Path(scratch, "bench.ipynb"))
        with browser.serving(scratch, "lab", scratch, settings=browser.WHOLE_NOTEBOOK) as address:
            page = chromium.new_page(viewport={"width": 1400, "height": 900})
            browser.open_notebook(page, address, "bench.ipynb")
            browser.run_all(page)
            times = []
            for index, selector in enumerate([".pw-pictures", "img", "b"], 1):
                cell = page.locator(".jp-Cell-outputArea").nth(index)
                cell.locator(selector).wait_for()
                cell.scroll_into_view_if_needed()
                samples = []
                for _ in range(25):
                    page.wait_for_timeout(200)
                    samples.append(cell.evaluate(MOVE, selector))
                times.append(statistics.median(samples))
            ours, peer, floor = times
            print(
                f"explore {ours:.0f} ms against interact {peer:.0f} ms: 1/{peer / ours:.1f}; text only {floor:.0f} ms"
            )
            board = browser.explorer(page)
            board.evaluate(WATCH)
            browser.drag(page, board, 0, 0, 1, 0, 1, steps=50)
            page.wait_for_timeout(3000)
            lag = page.evaluate("window.drawn - window.released")
            print(
                f"a drag of 200 moves ends on {board.locator('.pw-answer').inner_text()} at 24 in, "
                f"{lag:.0f} ms after release"
            )
