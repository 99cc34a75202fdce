import signal

import matplotlib
import pytest
from hypothesis import settings

import ffss

# A shell starts background jobs with Ctrl-C ignored, but some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)
matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    """Put the files with slow tests first, so that the cores end at about the same time."""
    slow = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: (item.path.name != "test_reproduce.py", item.path not in slow))


@pytest.fixture(scope="session")
def case():
    return ffss.case_study()


@pytest.fixture(autouse=True)
def close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
