"""Let a run's callbacks finish before a newer request cuts that run short.

Streamlit drops the clicks of a run that is overtaken at its start, and ends a callback at its next
touch of `st.session_state`. No later run repeats either. With `runner.fastReruns` off as well, the
runs of one browser never overlap, so each action counts once, in order.
"""

from functools import cache
from typing import Any

from streamlit.runtime.state import SafeSessionState


@cache
def protect_callbacks() -> None:
    """Call it before the first widget is drawn."""
    run_callbacks = SafeSessionState.on_script_will_rerun

    def uninterrupted(state: Any, *args: Any, **options: Any) -> None:
        give_way = vars(state).get("_yield_callback")
        vars(state)["_yield_callback"] = lambda: None
        try:
            run_callbacks(state, *args, **options)
        finally:
            vars(state)["_yield_callback"] = give_way

    SafeSessionState.on_script_will_rerun = uninterrupted  # type: ignore[method-assign, assignment]
