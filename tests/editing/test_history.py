from hgap.editing.history import UNDO_STEPS, History


def test_undo_and_redo_walk_the_steps_and_stop_at_their_ends():
    history = History(1).do(2).do(3)
    assert (history.undo().present, history.undo().undo().present) == (2, 1)
    assert history.undo().undo().undo().redo().redo().redo() == history


def test_a_step_after_undo_drops_what_could_be_redone():
    assert History(1).do(2).undo().do(3) == History(3, (1,), ())


def test_the_oldest_steps_are_forgotten():
    history = History(-1)
    for step in range(UNDO_STEPS + 5):
        history = history.do(step)
    assert (len(history.past), history.past[0]) == (UNDO_STEPS, 4)
