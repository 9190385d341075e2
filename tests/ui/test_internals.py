import re

import pytest
from streamlit.testing.v1 import AppTest

from hgap.ui import internals
from tests.support import ROOT


def script(done):
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    def overtaken():
        get_script_run_ctx().script_requests.request_rerun(RerunData())
        done.append(st.session_state["amount"])

    st.number_input("Amount", key="amount", on_change=overtaken)


def test_a_newer_request_waits_for_the_callback():
    internals.protect_callbacks()
    done = []
    app = AppTest.from_function(script, args=(done,), default_timeout=60).run()
    app.number_input("amount").set_value(7).run()
    assert done == [7]


def form(done):
    from types import SimpleNamespace

    import streamlit as st

    from hgap.ui import internals
    from hgap.ui.widgets import synced

    internals.protect_callbacks.__wrapped__()
    internals.release_uploads([SimpleNamespace(file_id="a")])
    with internals.fragment_sleeve(st.container()) or st.container():
        synced(st.number_input, "Amount", done[-1], done.append, key="amount")


def gone(module, name):
    raise ImportError(module)


@pytest.mark.parametrize("private", [gone, lambda *_: None, lambda *_: lambda: "changed"])
def test_a_form_works_without_any_of_the_private_parts(monkeypatch, caplog, private):
    monkeypatch.setattr(internals, "_private", private)
    internals._warn.cache_clear()
    done = [3]
    app = AppTest.from_function(form, args=(done,), default_timeout=60).run()
    app.number_input[0].set_value(7).run()
    assert (done, list(app.exception)) == ([3, 7], [])
    assert caplog.text.count("not one that HGAP was tested with") == 4


def test_the_installed_release_has_them_all(caplog):
    internals._warn.cache_clear()
    AppTest.from_function(form, args=([3],), default_timeout=60).run().run()
    assert "tested with" not in caplog.text


def test_no_other_module_reaches_into_streamlit():
    inner = re.compile(r"^(from|import) streamlit(\.(?!components\.v1 )| import runtime)", re.M)
    files = [*ROOT.glob("hgap/**/*.py"), *ROOT.glob("pages/*.py")]
    assert len(files) > 50
    assert [file.name for file in files if inner.search(file.read_text("utf-8"))] == []
