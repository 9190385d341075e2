from hgap.model import Progress
from hgap.model.checkpoints import checkpoints


def test_only_a_changed_plan_of_a_long_run_is_saved_and_not_too_often():
    saved = []
    on_progress = checkpoints(lambda progress: saved.append(progress.seconds))
    for seconds, cost in [(1, 9), (11, None), (12, 8), (13, 7), (23, 7), (40, 7), (41, 6)]:
        on_progress(Progress(seconds, 0.5, 0, cost, (), lambda: None))
    assert saved == [12, 23, 41]
