"""A network so large that the page paints its lines itself."""

import hgap
from hgap.model import Instance, Street
from hgap.plotting.canvas import PAINTED_FROM
from tests.browser.driving import chart_pixel, upload, wait_for_plot
from tests.browser.test_network import MAP, drag

IS_PAINTED = """([x, y]) => {
    const canvas = document.querySelector(".hgap-chart > canvas");
    const box = canvas.getBoundingClientRect(), scale = canvas.width / box.width;
    const corner = [(x - box.left) * scale - 2, (y - box.top) * scale - 2];
    return box.width && canvas.getContext("2d").getImageData(...corner, 5, 5).data.some(Boolean);
}"""


def test_painted_streets_lie_where_the_axes_say_before_and_after_a_pan(new_page, tmp_path):
    bends = tuple((1000 * step / PAINTED_FROM, 0) for step in range(1, PAINTED_FROM))
    streets = Street("A", "B", 1, shape=bends), Street("B", "C", 1)
    places = {"A": (0, 0), "B": (1000, 0), "C": (1000, 600)}
    hgap.write(Instance(streets, coordinates=places), tmp_path / "long.json")
    page = new_page("network")
    upload(page, tmp_path / "long.json")
    wait_for_plot(page, MAP, "plot.layout.meta.painted")
    for _ in range(2):
        for point in ((700, 0), (1000, 450)):
            page.wait_for_function(IS_PAINTED, arg=list(chart_pixel(page, MAP, *point)))
        assert not page.evaluate(IS_PAINTED, list(chart_pixel(page, MAP, 700, 100)))
        drag(page, (500, 200), (400, 300))
