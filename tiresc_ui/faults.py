"""What a planner sees of a bug: one sentence that names the log, in place of a traceback.

Streamlit catches what a page, a fragment or a widget's callback raises. The one place where all three pass is its
logger, and it logs on the page's own thread, so a handler there can write to the page.
"""

import logging

import streamlit as st

from tiresc_core.errors import TireSCError
from tiresc_core.logs import report_bug

from .widgets import md

_HIDE_TRACEBACK = '<style>[data-testid="stException"] { display: none; }</style>'


class _FaultMessage(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        if not isinstance(error, Exception):
            return
        st.html(_HIDE_TRACEBACK)
        st.error(md(error if isinstance(error, TireSCError) else report_bug(error)))
        st.button("Draw the page again", help="Your case is as it was before the fault.")


_HANDLER = _FaultMessage()


def explain_faults() -> None:
    st.set_option("logger.enableRich", False)  # with Rich, Streamlit prints a fault and does not log it
    logging.getLogger("streamlit.error_util").addHandler(_HANDLER)
