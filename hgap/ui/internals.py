"""Every use of Streamlit's private parts. Where a release lacks one, the dashboard does without."""

import importlib
import logging
import socket
from collections.abc import Callable, Iterable
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
_log = logging.getLogger(__name__)


def _private(module: str, name: str) -> Any:
    return getattr(importlib.import_module(f"streamlit.runtime.{module}"), name)


def _context() -> Any:
    return _private("scriptrunner", "get_script_run_ctx")()


@cache
def _warn(loss: str) -> None:
    _log.warning("This release of Streamlit is not one that HGAP was tested with: %s.", loss)


def _or_else(fallback: T, loss: str) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Give `fallback` where the private part is gone or has changed, and log once what is lost."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def tried(*args: P.args, **options: P.kwargs) -> T:
            try:
                return function(*args, **options)
            except (ImportError, AttributeError, TypeError):
                _warn(loss)
                return fallback

        return tried

    return decorate


@cache
@_or_else(None, "a click that crosses a redraw may have to be made again")
def protect_callbacks() -> None:
    """Let a run's callbacks finish before a newer request cuts that run short.

    Streamlit drops the clicks of a run that is overtaken at its start, and ends a callback at its
    next touch of `st.session_state`. No later run repeats either. With `runner.fastReruns` off as
    well, the runs of one browser never overlap, so each action counts once, in order.
    """
    kind = _private("state", "SafeSessionState")
    run_callbacks = kind.on_script_will_rerun

    def uninterrupted(state: Any, *args: Any, **options: Any) -> Any:
        attributes = getattr(state, "__dict__", {})
        give_way = attributes.get("_yield_callback")
        if give_way is None:
            return run_callbacks(state, *args, **options)
        attributes["_yield_callback"] = lambda: None
        try:
            return run_callbacks(state, *args, **options)
        finally:
            attributes["_yield_callback"] = give_way

    kind.on_script_will_rerun = uninterrupted


@_or_else(None, "it may ask a service on the internet for this machine's address")
def forbid_address_lookups() -> None:
    """Streamlit asks Amazon for this machine's address, and aims a socket at Google for another.

    It does so to print them, and whenever a page of another origin opens a WebSocket.
    """
    lookups = importlib.import_module("streamlit.net_util")
    for name, answer in {"get_external_ip": None, "get_internal_ip": socket.gethostname()}.items():
        getattr(lookups, name)
        setattr(lookups, name, lambda answer=answer: answer)


@_or_else(True, "on a slow line, a field that is still loading may start from its default")
def is_in_browser(key: str) -> bool:
    """Whether the browser reported this widget when it asked for the run.

    A widget's code loads late. If a rerun overtakes it, it starts from its default, and hands that
    in as the user's choice.
    """
    context, key_of = _context(), _private("state.common", "user_key_from_element_id")
    states = context.session_state.get_widget_states() if context else ()
    return any(key_of(state.id) == key for state in states)


@_or_else(None, "the map blinks when a search starts or ends")
def fragment_sleeve(container: Any) -> Any:
    """The unseen block that Streamlit puts into an outside container when a fragment writes to it.

    Without it, the browser takes the same elements for new ones, and mounts them afresh.
    """
    block = _private("fragment", "ForwardMsg")().delta.add_block
    block.transparent.SetInParent()
    block.allow_empty = True
    return container._block(block)


@_or_else(None, "an uploaded file stays in memory until its tab is closed")
def release_uploads(files: Iterable[Any]) -> None:
    """Free the files that an uploader was given."""
    context = _context()
    for file in files:
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)
