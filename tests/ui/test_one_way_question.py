from hgap.ui.importing import receive
from tests.ui.test_importing import sidebar

TABLE = "from,to,length,oneway\nA,B,1,FT\nB,C,1,TF\nC,A,1,B\nA,D,1,X9\n"


def answers(app):
    return [group.value for group in app.get("button_group")]


def use(app):
    next(button for button in app.button if button.label == "Use these directions").click().run()


def test_known_codes_are_preset_one_can_close_and_a_new_one_is_asked_about(tmp_path):
    (tmp_path / "town.csv").write_text(TABLE)
    workspace, app = sidebar(tmp_path / "town.csv")
    assert answers(app) == [1, -1, 0, 0]
    app.get("button_group")[3].set_value(4).run()
    use(app)
    streets = [(s.tail, s.one_way, s.closed) for s in workspace.instance.streets]
    assert streets == [
        ("A", True, False),
        ("C", True, False),
        ("C", False, False),
        ("A", False, True),
    ]

    receive(workspace, {"town.csv": f"{TABLE}D,B,1,Q\n".encode()})
    app.run().button(f"update-{workspace.network.id}").click().run()
    assert answers(app) == [1, -1, 0, 4, 0]
    assert ["New" in group.label for group in app.get("button_group")] == [*[False] * 4, True]
