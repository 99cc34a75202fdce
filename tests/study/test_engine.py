from itertools import count
from types import SimpleNamespace

import pytest

from ffss.study import engine


@pytest.mark.parametrize(
    "tasks, busy, workers, here",
    [
        (20, 0, None, 20),  # too little work to pay for processes
        (500, 100, None, 500),  # no core is idle
        (500, 0, None, 5),
        (20, 100, 2, 0),
    ],
)
def test_workers_start_when_asked_for_or_when_they_pay(monkeypatch, tasks, busy, workers, here):
    sent = []

    def pool(*_, **__):
        return lambda calls: [sent.append(task) or run(task) for run, (task,), _ in calls]

    monkeypatch.setattr(engine, "time", SimpleNamespace(perf_counter=count(step=0.1).__next__))
    monkeypatch.setattr(engine.psutil, "cpu_percent", lambda: busy)
    monkeypatch.setattr(engine.joblib, "Parallel", pool)
    assert list(engine._locally(abs, list(range(tasks)), workers)) == list(range(tasks))
    assert sent == list(range(here, tasks))
