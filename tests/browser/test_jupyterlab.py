"""The main job, in a real JupyterLab with a real kernel."""

import numpy as np
import oracles
from browsing import Widget
from hosts import eventually
from playwright.sync_api import expect

from dygetviz_widget.figures.palette import CATEGORICAL


def test_from_the_workplace_contacts_to_a_measured_brush(lab, data):
    folder = data / "sp_workplace_2015"
    lab.open(
        f"""import dygetviz_widget as dv
graph = dv.read({str(folder / "workplace_InVS15_tij.dat.gz")!r},
    columns=["time", "source", "target"], every=86400,
    nodes={str(folder / "workplace_InVS15_metadata.txt")!r})
w = dv.explore(graph)
w"""
    )
    widget = Widget(lab.page)
    expect(widget.plot).to_have_attribute("aria-label", "Paths of 217 nodes over 10 snapshots")

    # Departments are clusters: on screen, a coloured pixel's near neighbours share its colour.
    spots = [widget.where(color, within=16)[::7] for color in CATEGORICAL[:12]]
    points, colors = np.concatenate(spots), np.repeat(range(12), [len(part) for part in spots])
    apart = np.linalg.norm((points[:, None] - points) * (1.6, 1), axis=2)
    near = (apart > 0.03) & (apart < 0.06)
    assert (colors[:, None] == colors)[near].mean() > 0.6

    lab.run("seen = []; w.observe(lambda _: seen.append(len(w.selection_metrics)), 'selection')")
    widget.lasso(0.02, 0.02, 0.5, 0.98)
    selection = eventually(lambda: lab.value("w.selection"))
    assert 10 < len(selection) < 200
    expect(widget.count).to_have_text(f"{len(selection)} nodes selected")
    expect(widget.root.locator(".dygetviz-status")).to_contain_text("Median")
    assert lab.value("seen") == [9 * len(selection)]

    vectors = np.array(lab.value("dv.embed(graph, progress=False).to_array().tolist()"))
    rows = lab.value("graph.nodes.get_indexer(w.selection).tolist()")
    measured = lab.value("w.selection_metrics.to_dict('list')")
    assert measured["node"] == np.repeat(selection, 9).tolist()
    np.testing.assert_allclose(measured["jaccard"], oracles.jaccard(vectors, nodes=rows).ravel())
    np.testing.assert_allclose(measured["rbo"], oracles.rbo(vectors, nodes=rows).ravel())

    widget.root.get_by_label("n", exact=True).fill("3")
    lab.page.keyboard.press("Enter")
    eventually(lambda: lab.value("w.n") == 3)
    jaccard = lab.value("w.selection_metrics['jaccard'].tolist()")
    np.testing.assert_allclose(jaccard, oracles.jaccard(vectors, 3, rows).ravel())

    before = widget.pixels()
    lab.run(f"w.selection = [{selection[0]}]; w.time = 9")
    expect(widget.count).to_have_text(str(selection[0]))
    expect(widget.root.get_by_role("slider", name="Time")).to_have_value("9")
    expect(widget.root.get_by_label("Nearest neighbours")).to_be_visible()
    assert (widget.pixels() != before).any()


def test_a_widget_is_a_good_neighbour_to_the_notebook_and_its_kernel(lab):
    lab.open("import dygetviz_widget as dv\nw = dv.explore(dv.datasets.load('demo'))\nw")
    widget = Widget(lab.page)

    widget.click(0.01, 0.01)
    lab.page.keyboard.type("abdd/ab")
    expect(widget.root.get_by_role("combobox", name="Find a node")).to_have_value("ab")
    expect(lab.page.locator(".jp-Notebook .jp-Cell")).to_have_count(1)

    # Playing reports the time now and then, never for each frame.
    lab.run("import time; stamps = []; w.observe(lambda _: stamps.append(time.time()), 'time')")
    widget.root.get_by_role("button", name="Play").click()
    expect(widget.time).to_have_text("2024-04", timeout=60_000)
    widget.root.get_by_role("button", name="Pause").click()
    eventually(lambda: not lab.value("w.playing"))
    position = float(widget.root.get_by_role("slider", name="Time").input_value())
    assert abs(lab.value("w.time") - position) < 1e-6
    assert lab.value("len(stamps) <= 3 + 4 * (stamps[-1] - stamps[0])")

    # An answer that arrives late does not replace a newer brush.
    lab.run("w.observe(lambda _: time.sleep(1), 'selection')")
    widget.root.get_by_label("Kind").select_option(index=1)
    movers = widget.root.locator(".dygetviz-finding[data-kind=moved]")
    for i in range(3):
        movers.nth(i).click()
        lab.page.wait_for_timeout(200)
    last = movers.nth(2).locator("strong").inner_text()
    shown = widget.count.evaluate(
        """async count => {
            const seen = new Set(), end = performance.now() + 3500;
            while (performance.now() < end) {
                seen.add(count.textContent);
                await new Promise(requestAnimationFrame);
            }
            return [...seen];
        }"""
    )
    assert shown == [last]
    assert lab.value("w.selection") == [last]

    # The finding outlasts the kernel's answer, and closes when Python selects someone else.
    partners = widget.root.get_by_role("table", name="Partners")
    expect(partners).to_be_in_viewport(ratio=1)
    when = widget.time.inner_text()
    assert lab.value("str(w._stage.scene.times[int(w.time)])").startswith(when)
    name, *weights = partners.locator("tbody tr").first.locator("> *").all_inner_texts()
    lab.run(
        f"ties = dv.changes(w._stage.scene.graph).partners({last!r}, {when!r}).set_index('partner')"
    )
    assert lab.value(f"ties.loc[{name!r}].tolist()") == list(map(float, weights))
    lab.run(f"w.selection = [{name!r}]")
    expect(partners).to_be_hidden()
    expect(widget.root.get_by_label("Nearest neighbours")).to_contain_text(f"Nearest to {name}")
    real = widget.root.get_by_role("region", name="Real partners")
    expect(real.get_by_role("listitem")).to_have_count(8)

    widget.root.get_by_label("Colour", exact=True).select_option("rbo")
    expect(widget.root.get_by_role("group", name="Legend")).to_contain_text("rbo: 0")

    lab.run("w.observe(lambda _: 1 / 0, 'selection')")
    movers.first.click()
    expect(widget.root.get_by_role("alert")).to_contain_text("ZeroDivisionError")

    lab.command("apputils:change-theme", theme="JupyterLab Dark")
    expect(widget.root).to_have_attribute("data-theme", "dark", timeout=60_000)
    lab.command("apputils:change-theme", theme="JupyterLab Light")
    expect(widget.root).to_have_attribute("data-theme", "light", timeout=60_000)
