from streamlit.testing.v1 import AppTest

from hgap.ui.callbacks import protect_callbacks


def script(done):
    import streamlit as st
    from streamlit.runtime.scriptrunner import RerunData, get_script_run_ctx

    def overtaken():
        get_script_run_ctx().script_requests.request_rerun(RerunData())
        done.append(st.session_state["amount"])

    st.number_input("Amount", key="amount", on_change=overtaken)


def test_a_newer_request_waits_for_the_callback():
    protect_callbacks()
    done = []
    app = AppTest.from_function(script, args=(done,), default_timeout=60).run()
    app.number_input("amount").set_value(7).run()
    assert done == [7]
